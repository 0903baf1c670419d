"""The stages of a build, in order."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .. import align
from ..corpus.labels import to_alignment
from ..corpus.quality import Fault, judged_together
from ..corpus.survey import Entry
from ..errors import InputError
from ..festvox.frontend import write_front_end
from ..model.measuring import Measured, measure
from ..model.training import VoiceModel, train
from ..parallel import parallel_map, parallel_tasks
from ..report import BuildFacts, write_report
from ..signal.pitch import SpeakerPitch
from ..text import FrontEnd
from ..utterance import Alignment
from . import assembling, reuse
from .analysing import analyse, find_speaker_pitch, is_analysed, load_analysis
from .corrections import Corrections, edited_labels, find_corrections
from .freshness import Outcome
from .gathering import Findings, held_out_ids, real_entries, stand_in_entries
from .keys import file_digest, key_of
from .options import BuildOptions
from .workspace import Workspace

REVIEW_FILE = "etc/learned_review.tsv"


class Analysed(NamedTuple):
    entry: Entry
    stem: Path  # of its files in the cache
    recording: align.Recording

    @property
    def key(self) -> str:
        return key_of(self.stem.name, self.entry.words)


def run_stages(
    options: BuildOptions,
    workspace: Workspace,
    jobs: int,
    progress: Callable[[str], None],
    warn: Callable[[str], None],
) -> Outcome:
    return _Build(options, workspace, jobs, progress, Findings(options, warn)).run()


class _Build:
    def __init__(
        self,
        options: BuildOptions,
        workspace: Workspace,
        jobs: int,
        progress: Callable[[str], None],
        findings: Findings,
    ) -> None:
        self.options, self.workspace, self.jobs = options, workspace, jobs
        self.progress, self.findings = progress, findings
        progress("Reading the lexicon and the prompts")
        self.front_end = FrontEnd.load(
            options.lexicon, keep_edits_in=workspace.voice if workspace.earlier else None
        )
        self.phoneset = self.front_end.phoneset
        for stray in self.front_end.tables.strays if self.front_end.tables else []:
            findings.warn(stray)

    def run(self) -> Outcome:
        corrections = find_corrections(self.options.labels, self.workspace)
        entries = self._gather()
        held_out = held_out_ids(entries, self.options.hold_out)
        sources = [file_digest(entry.audio) for entry in entries]
        setup = key_of(
            self.options.sample_rate, self.options.learn, self.options.hold_out, list(self.phoneset)
        )
        earlier = reuse.load_trained(self.workspace.cache)
        earlier = earlier if earlier and earlier.suits(setup, sources) else None

        speaker, analysed = self._analyse(entries, sources, earlier)
        held_out = [id for id in held_out if id not in self.findings.left_out]
        unused = {*held_out, *self.findings.left_out}
        training = {id: item for id, item in analysed.items() if id not in unused}
        self.findings.require_enough(len(training))
        trained = self._label(training, earlier, reuse.Trained(setup, sources, [], speaker, None, {}))  # type: ignore[arg-type]
        alignments = self._choose_labels(training, trained, corrections)
        self.findings.require_enough(len(alignments))

        self._make_voice(analysed, alignments, held_out, trained, corrections)
        if edited_labels(self.workspace) != corrections.in_voice:
            raise InputError.at(self.options.out, None, "labels were edited during the build. Run it again.")
        self.workspace.publish()
        self._prune_cache(analysed)
        minutes = sum(alignment.ends[-1] for alignment in alignments.values()) / 60
        summary = (
            f"The voice {self.options.name} is ready: {len(alignments)} recordings, {minutes:.1f} minutes, "
            f"{len(self.findings.left_out)} left out."
        )
        return Outcome(
            summary if self.options.wav else f"{assembling.STAND_IN_NOTICE}\n{summary}", self.findings.told
        )

    def _gather(self) -> list[Entry]:
        if self.options.wav:
            entries = real_entries(self.options, self.options.wav, self.front_end, self.findings)
        else:
            self.progress("No recordings were found, so making stand-in ones with eSpeak NG")
            entries = stand_in_entries(self.options, self.workspace.cache, self.front_end, self.findings)
        if not entries:
            self.findings.require_enough(0)
        return entries

    def _analyse(
        self, entries: list[Entry], sources: list[str], earlier: reuse.Trained | None
    ) -> tuple[SpeakerPitch, dict[str, Analysed]]:
        rate = self.options.sample_rate
        self.progress("Analysing the recordings: level, pitch and spectrum")
        speaker = (
            earlier.speaker
            if earlier
            else find_speaker_pitch([entry.audio for entry in entries], rate, self.jobs)
        )
        stems = [self.workspace.cache / key_of(source, rate, tuple(speaker)) for source in sources]
        new = {stem: entry.audio for entry, stem in zip(entries, stems, strict=True) if not is_analysed(stem)}
        faults = parallel_map(lambda stem: analyse(new[stem], stem, speaker, rate), list(new), self.jobs)
        unusable = {stem: found for stem, found in zip(new, faults, strict=True) if found}
        analysed, all_faults = {}, []
        for entry, stem in zip(entries, stems, strict=True):
            if stem in unusable:
                all_faults.append(unusable[stem])
            else:
                analysis, id = load_analysis(stem), entry.prompt.id
                all_faults.append([Fault(*fields) for fields in analysis.faults])
                recording = align.Recording(id, analysis.aligner_frames.copy(), analysis.seconds, entry.words)
                analysed[id] = Analysed(entry, stem, recording)
        for entry, judged in zip(entries, judged_together(all_faults), strict=True):
            self.findings.note_faults(entry, judged)
        return speaker, analysed

    def _label(
        self, corpus: dict[str, Analysed], earlier: reuse.Trained | None, fresh: reuse.Trained
    ) -> reuse.Trained:
        keys = {id: item.key for id, item in corpus.items()}
        known = earlier.labelled if earlier else {}
        new = [item.recording for id, item in corpus.items() if keys[id] not in known]
        self.progress(f"Labelling {len(new)} recordings")
        if earlier:
            self.progress("Reusing the models trained in an earlier build; --cold trains them afresh")
            if earlier.trained_on != list(keys.values()):
                self.findings.warnings.append(
                    "The aligner was trained in an earlier build. --cold trains it afresh."
                )
            if not new:
                return earlier
        labelling = align.label_corpus(
            new,
            self.phoneset,
            variants=self.front_end.variants if self.options.learn else None,
            model=earlier.aligner if earlier else None,
            jobs=self.jobs,
            progress=self.progress,
        )
        results = {
            keys[id]: result
            for part in (labelling.alignments, labelling.left_out)
            for id, result in part.items()
        }
        trained = (
            earlier or fresh._replace(trained_on=list(keys.values()), aligner=labelling.model)
        )._replace(labelled={key: results.get(key) or known[key] for key in keys.values()})
        reuse.save_trained(self.workspace.cache, trained)
        return trained

    def _choose_labels(
        self, corpus: dict[str, Analysed], trained: reuse.Trained, corrections: Corrections
    ) -> dict[str, Alignment]:
        alignments = {}
        for id, item in corpus.items():
            if id in corrections.labels:
                alignments[id] = to_alignment(
                    corrections.labels[id], item.entry.words, self.phoneset, item.recording.seconds
                )
            elif isinstance(result := trained.labelled[item.key], str):
                self.findings.leave_out(id, result, item.entry.audio)
            else:
                alignments[id] = result
        if unused := sorted(set(corrections.labels) - set(self.findings.prompts)):
            self.findings.warn(
                f"The labels for {', '.join(unused[:5])}{', ...' * bool(unused[5:])} belong to no prompt."
            )
        return alignments

    def _make_voice(
        self,
        analysed: dict[str, Analysed],
        alignments: dict[str, Alignment],
        held_out: list[str],
        trained: reuse.Trained,
        corrections: Corrections,
    ) -> None:
        options, phoneset, folder = self.options, self.phoneset, self.workspace.next_voice
        folder.mkdir()
        self.progress("Measuring the units")

        def measured(id: str) -> Measured:
            analysis = load_analysis(analysed[id].stem)
            return measure(alignments[id], analysis.marks, analysis.cepstra, phoneset, options.sample_rate)

        units = parallel_map(measured, list(alignments), self.jobs)
        learned = align.findings(alignments, self.front_end.pronounce) if options.learn else []
        entries = {finding.spelling: finding.marked for finding in learned}

        def write_text_and_recordings() -> dict[str, str]:
            write_front_end(self.front_end.with_learned(entries), folder, options.name)
            used = [item.entry.prompt for id, item in analysed.items() if id in alignments or id in held_out]
            assembling.write_recordings(
                folder, used, {id: item.stem for id, item in analysed.items()}, held_out
            )
            (folder / REVIEW_FILE).write_text(align.format_findings(learned), encoding="utf-8")
            assembling.write_runtime(folder)
            return assembling.write_labels(folder, alignments, corrections.in_voice)

        self.progress("Clustering the units, and learning durations and pitch")
        model: VoiceModel
        model, digests = parallel_tasks(
            [lambda: train(alignments, units, phoneset, 1), write_text_and_recordings], self.jobs
        )
        for phone, neighbour in model.back_off.items():
            self.findings.warn(
                f"The recordings have no usable {phone}, so the voice says {neighbour} instead."
            )

        self.progress("Writing the voice, its sample and its report")
        manifest = assembling.describe_voice(
            options, trained.speaker, self.front_end.credits, held_out, digests
        )
        manifest.write(folder)
        facts = BuildFacts(
            manifest=manifest,
            phoneset=phoneset,
            prompts={id: prompt.text for id, prompt in self.findings.prompts.items()},
            alignments=alignments,
            left_out=self.findings.left_out,
            warnings=self.findings.warnings,
            back_off=model.back_off,
            f0_hz=np.concatenate([part.voiced_f0_hz for part in units]),
            pitch_range=(trained.speaker.floor_hz, trained.speaker.ceiling_hz),
            learned=entries,
        )

        def write_python_voice() -> None:
            assembling.write_models(folder, model, trained.aligner, trained.speaker)
            assembling.write_sample(folder)
            write_report(folder, facts)

        parallel_tasks(
            [write_python_voice, lambda: assembling.write_festival_voice(folder, manifest, model, phoneset)],
            self.jobs,
        )

    def _prune_cache(self, analysed: dict[str, Analysed]) -> None:
        names = [
            reuse.FILE,
            *(path.name for item in analysed.values() for path in (item.stem, item.entry.audio)),
        ]
        wanted = {name.partition(".")[0] for name in names}
        for path in self.workspace.cache.iterdir():
            if path.name.partition(".")[0] not in wanted or path.suffix == ".partial":
                path.unlink()
