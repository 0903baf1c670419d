"""The stages of a build, in order."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from .. import align
from ..corpus.survey import Survey
from ..errors import InputError
from ..festvox.clunits import write_units
from ..festvox.frontend import write_front_end
from ..festvox.voice import write_voice_scheme
from ..model.phrase_cues import phrase_cues
from ..model.phrasing import learn_phrasing
from ..parallel import parallel_tasks
from ..progress import Progress
from ..report import BuildFacts, write_report
from ..runtime import write_runtime
from ..signal.pitch import SpeakerPitch
from ..storage.arrays import save_record
from ..storage.phrasing import FILE as PHRASING_FILE
from ..text import FrontEnd
from ..text.tables.sources import users_tables
from ..utterance import Alignment
from . import voice_files
from .analyses import analyse_corpus, analysis_key, speaker_key
from .cache import Cache
from .corpus_source import gather, held_out_ids
from .corrections import edited_labels, find_corrections
from .freshness import Outcome
from .job import Job
from .labels import label, with_corrections
from .models import measure_corpus, model_voice
from .network import acoustic_model
from .notices import Notices
from .options import BuildOptions
from .profile import corpus_profile, settled_rate
from .screening import screen
from .takes import Take, condition_corpus
from .workspace import Workspace

REVIEW_FILE = "etc/learned_review.tsv"
LEAST_SECONDS_TO_SHARE = 1200  # of recordings: with less, forking for the last steps costs what it saves


def run_stages(
    options: BuildOptions,
    front_end: FrontEnd,
    surveyed: Survey,
    workspace: Workspace,
    jobs: int,
    progress: Progress,
    warn: Callable[[str], None],
) -> Outcome:
    notices = Notices(options, warn)
    job = Job(options, front_end, Cache(workspace.cache), jobs, progress, notices)
    for stray in front_end.tables.strays if front_end.tables else []:
        notices.warn(stray)
    if workspace.earlier and not options.lexicon and users_tables(workspace.voice):
        warn("Warning: the earlier voice had a lexicon of yours. Name it with --lexicon to keep it.")
    corrections = find_corrections(options.labels, workspace)
    entries = gather(job, surveyed)
    set_aside = held_out_ids(entries, options.hold_out)

    progress.begin("recordings", "Reading the recordings, and making them alike")
    accepted = screen(job, surveyed.corpus, entries)
    training = [take for take in accepted if take.entry.prompt.id not in set_aside]
    notices.require_enough(len(training))
    profile = corpus_profile(job, training, settled_rate(options, workspace.earlier))
    job = job._replace(options=options._replace(sample_rate=profile.rate))
    corpus = condition_corpus(job, accepted, profile)
    held_out = {id: corpus.pop(id) for id in set_aside if id in corpus}

    analysing = partial(
        analyse_corpus, job._replace(jobs=(jobs + 1) // 2), list(corpus.values()), speaker_key(job)
    )
    (aligner, labelled), speaker = parallel_tasks([partial(label, job, corpus), analysing], jobs)
    analyses = {id: analysis_key(job, take, speaker) for id, take in corpus.items()}
    alignments = with_corrections(job, corpus, labelled, corrections.labels)
    notices.require_enough(len(alignments))

    corpus, analyses = {id: corpus[id] for id in alignments}, {id: analyses[id] for id in alignments}
    _make_voice(
        job,
        workspace,
        _Speech(corpus, held_out, analyses, alignments, corrections.in_voice, speaker, aligner),
    )
    if edited_labels(workspace) != corrections.in_voice:
        raise InputError.at(options.out, None, "labels were edited during the build. Run it again.")
    workspace.publish()
    job.cache.prune()
    minutes = sum(alignment.ends[-1] for alignment in alignments.values()) / 60
    summary = (
        f"The voice {options.name} is ready: {len(alignments)} recordings, {minutes:.1f} minutes, "
        f"{len(notices.left_out)} left out."
    )
    return Outcome(summary if options.wav else f"{voice_files.STAND_IN_NOTICE}\n{summary}", notices.told)


class _Speech(NamedTuple):
    corpus: dict[str, Take]
    held_out: dict[str, Take]
    analyses: dict[str, str]  # their keys in the cache
    alignments: dict[str, Alignment]
    edited_labels: dict[str, bytes]
    speaker: SpeakerPitch
    aligner: align.AcousticModel


def _make_voice(job: Job, workspace: Workspace, speech: _Speech) -> None:
    options, front_end, folder = job.options, job.front_end, workspace.next_voice
    job.progress.begin("units", "Clustering the units, and learning durations and pitch")
    folder.mkdir()
    seconds = sum(alignment.ends[-1] for alignment in speech.alignments.values())
    shared = job if seconds > LEAST_SECONDS_TO_SHARE else job._replace(jobs=1)
    findings = align.findings(speech.alignments, front_end.pronounce) if options.learn else []
    learned = {finding.spelling: finding.marked for finding in findings}

    def write_text_and_recordings() -> dict[str, str]:
        write_front_end(front_end.with_learned(learned), folder, options.name)
        voice_files.write_recordings(folder, speech.corpus, speech.held_out, speech.analyses, job.cache)
        (folder / REVIEW_FILE).write_text(align.format_findings(findings), encoding="utf-8", newline="\n")
        write_runtime(folder)
        return voice_files.write_labels(folder, speech.alignments, speech.edited_labels)

    measured = measure_corpus(shared, speech.analyses, speech.alignments)
    model, label_digests = parallel_tasks(
        [lambda: model_voice(shared, speech.alignments, measured), write_text_and_recordings], shared.jobs
    )
    model = model._replace(
        network=acoustic_model(job, speech.corpus, speech.analyses, measured, model.parameters)
    )

    job.progress.begin("files", "Writing the voice, its sample and its report")
    manifest = voice_files.describe_voice(
        options, speech.speaker, front_end.credits, list(speech.held_out), label_digests
    )
    manifest.write(folder)
    facts = BuildFacts(
        manifest=manifest,
        phoneset=front_end.phoneset,
        prompts={id: prompt.text for id, prompt in job.notices.prompts.items()},
        alignments=speech.alignments,
        left_out=job.notices.left_out,
        warnings=job.notices.warnings,
        back_off=model.back_off,
        f0_hz=np.concatenate([units.voiced_f0_hz for _, units in measured]),
        pitch_range=(speech.speaker.floor_hz, speech.speaker.ceiling_hz),
        learned=learned,
    )

    phrasing = learn_phrasing(speech.alignments.values(), phrase_cues(front_end.tables, front_end.phoneset))
    (folder / "model").mkdir()
    save_record(folder / PHRASING_FILE, phrasing)

    def write_python_voice() -> None:
        voice_files.write_models(folder, model, speech.aligner, speech.speaker)
        voice_files.write_sample(folder)
        write_report(folder, facts)

    def write_festival_voice() -> None:
        write_units(folder, options.name, model, front_end.phoneset, options.sample_rate)
        write_voice_scheme(folder, manifest, model, front_end.phoneset, phrasing)

    parallel_tasks([write_python_voice, write_festival_voice], shared.jobs)
