"""Puts report.html together."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jinja2

from ..resources import PACKAGE
from ..templating import compiled_templates
from .advice import REFERENCE_DIPHONES
from .excerpts import excerpt_of
from .facts import BuildFacts
from .media import SPECTROGRAM_HZ, data_uri, read_clip, sound_uri
from .plots import coverage_plot, duration_plot, pitch_plot

_SPECTROGRAMS = 3
_SAMPLE_SECONDS = 20
_TEMPLATES = Path(__file__).with_name("templates")
_FONT = PACKAGE / "studio" / "static" / "fonts" / "noto-sans-ethiopic.woff2"


def render_page(voice: Path, facts: BuildFacts, summary: Mapping[str, Any]) -> str:
    used = facts.used

    def sound(path: Path) -> str | None:
        clip = read_clip(path, 0, _SAMPLE_SECONDS)
        return clip and sound_uri(clip)

    # Of the better half, the one nearest to five seconds.
    better = sorted(used, key=lambda id: used[id].doubt)[: (len(used) + 1) // 2]
    typical = min(better, key=lambda id: abs(used[id].ends[-1] - 5), default=None)
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        bytecode_cache=compiled_templates(),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        keep_trailing_newline=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("report.html").render(
        summary,
        manifest=facts.manifest,
        prompts=facts.prompts,
        style=(_TEMPLATES / "report.css").read_text(encoding="utf-8"),
        font=data_uri("font/woff2", _FONT.read_bytes()),
        sample=sound(voice / "sample.wav"),
        typical=typical,
        typical_sound=typical and sound(voice / "wav" / f"{typical}.wav"),
        reference_diphones=REFERENCE_DIPHONES,
        spectrogram_hz=SPECTROGRAM_HZ,
        phone_rows=_phone_rows(summary),
        coverage_plot=coverage_plot(summary["coverage"]["phones"]),
        pitch_plot=pitch_plot(facts.f0_hz, *facts.pitch_range),
        duration_plot=duration_plot(summary["durations_ms"]),
        excerpts=[
            (entry, excerpt_of(voice / "wav" / f"{entry['id']}.wav", used[entry["id"]]))
            for entry in summary["doubtful"][:_SPECTROGRAMS]
        ],
    )


def _phone_rows(summary: Mapping[str, Any]) -> list[tuple[str, list[object]]]:
    coverage = summary["coverage"]
    rows = []
    for phone, count in coverage["phones"].items():
        lengths = summary["durations_ms"].get(phone, {})
        medians = [lengths[length][1] if length in lengths else "" for length in ("short", "long")]
        rows.append((phone, [count, coverage["geminates"].get(phone, ""), *medians]))
    return rows
