"""Every method on SSVD's checking takes, beside the figures of its paper. docs/methods.md holds the table."""

import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import soundfile

from assessment import methods
from assessment._frames import RATE, Floats, at_working_rate
from assessment.audio import Audio
from assessment.engine import Engine
from assessment.evaluation import _datasets, _errors, _measures, notation
from assessment.evaluation._bench import Bench, percent, transcription_figures
from assessment.evaluation._datasets import LabelledTake
from assessment.notation import METHODS as NOTATION_METHODS
from assessment.notation.notator import Notator
from assessment.report import SungNote

_Figures = Iterator[tuple[str, float]]

_SPEED = "Times real time"
_ACCOMPANIMENT_DB = -5
# On all 127 of SSVD's test takes. Yang et al. measured Molina's hysteresis; Schramm et al. give no such figures.
_PUBLISHED = {
    "crnn": {"Onset F": 90.6, "Note F": 88.4},
    "yolo": {"Onset F": 96.2, "Offset F": 98.1, "Note F": 85.9, "Note F with offset": 84.6},
    "hysteresis": {"Onset F": 75.9, "Note F": 74.8},
    "denoise": {"Accompanied, onset F gained, yolo": 1.0},
    "relative-nw": {"Alignment F": 94.8, "System F": 78.0},
    "absolute-nw": {"Alignment F": 89.6, "System F": 48.6},
    "relative-dtw": {"Alignment F": 83.4},
    "absolute-dtw": {"Alignment F": 81.5},
    "attention": {"Note errors": 43.0, "Pitch errors": 24.7, "Value errors": 29.6},  # On popular songs.
}


class Row(NamedTuple):
    method: str
    figure: str
    value: float
    paper: float | None


@dataclass(frozen=True)
class _Comparison:
    bench: Bench
    device: str

    def engine(self, **choices: Any) -> Engine:
        engine = Engine(device=self.device, **choices)
        engine.warm()
        return engine

    @cached_property
    def accompanied(self) -> list[LabelledTake]:
        """Each take with an accompaniment of the MIR-1K singers that training never hears."""
        paths = _datasets.mir1k(self.bench.data)
        if not paths:
            raise ValueError(f"There are no clips of amy or titon in {self.bench.data / 'mir1k'}.")
        takes = []
        for number, take in enumerate(self.bench.takes):
            voice = at_working_rate(take.audio)
            music = np.resize(soundfile.read(paths[number % len(paths)], dtype="float32")[0][:, 0], len(voice))
            mixture = voice + music * np.float32(voice.std() / music.std() * 10 ** (_ACCOMPANIMENT_DB / 20))
            takes.append(replace(take, audio=Audio(mixture.astype(np.float32), RATE)))
        return takes


def _speed(takes: Sequence[LabelledTake | notation.Case], since: float) -> tuple[str, float]:
    """Seconds of singing for each second of processor time."""
    return _SPEED, sum(take.audio.duration_s for take in takes) / max(time.process_time() - since, 1e-3)


def _heard(engine: Engine, takes: Sequence[LabelledTake]) -> list[tuple[Floats, Floats]]:
    return [(take.labels, _measures.as_rows(engine.transcribe(take.audio))) for take in takes]


def _onset_f(pairs: Sequence[tuple[Floats, Floats]]) -> float:
    return percent([_measures.onset_f(*pair) for pair in pairs])


def _transcriber(name: str, comparison: _Comparison) -> _Figures:
    engine, takes = comparison.engine(transcriber=name), comparison.bench.takes
    since = time.process_time()
    pairs = _heard(engine, takes)
    speed = _speed(takes, since)
    corrected = [(_datasets.corrected(labels), found) for labels, found in pairs]
    yield from transcription_figures(pairs)
    errors = sum((_errors.transcription_errors(*pair) for pair in corrected), Counter[str]())
    yield from ((kind, errors[kind]) for kind in _errors.TRANSCRIPTION)
    yield speed


def _denoise(comparison: _Comparison) -> _Figures:
    for name in ("yolo", methods.TRANSCRIBERS[0]):
        engines = [comparison.engine(transcriber=name, denoise=denoise) for denoise in (False, True)]
        for condition, takes in (("Accompanied", comparison.accompanied), ("Clean", comparison.bench.takes)):
            plain, denoised = (_onset_f(_heard(engine, takes)) for engine in engines)
            yield f"{condition}, onset F denoised, {name}", denoised
            yield f"{condition}, onset F gained, {name}", denoised - plain
    default = comparison.engine()
    for condition, takes in (("Accompanied", comparison.accompanied), ("Clean", comparison.bench.takes)):
        heard = [(take.labels, default._listen(take.audio)) for take in takes]
        pairs = [(labels, _measures.as_rows(listening.notes)) for labels, listening in heard]
        yield f"{condition}, onset F by default", _onset_f(pairs)
        yield f"{condition}, denoised by default, %", percent([listening.accompanied for _, listening in heard])
    since = time.process_time()
    for take in comparison.accompanied:
        default._separator.voice(take.audio.samples)
    yield _speed(comparison.bench.takes, since)


def _aligner(name: str, comparison: _Comparison) -> _Figures:
    """Alignment F is on the labelled notes, and system F on the notes that the default transcriber hears."""
    engine, takes = comparison.engine(aligner=name), comparison.bench.takes
    since = time.process_time()
    aligned = [
        (take, engine._aligner.align(_labelled(take), take.melody, timed=take.policy.rhythm != "ignore"))
        for take in takes
    ]
    speed = _speed(takes, since)
    yield "Alignment F", percent([_errors.alignment_f(*pair) for pair in aligned])
    yield "System F", percent([_measures.system_f(t, engine.assess(t.melody, t.audio, t.policy)) for t in takes])
    errors = sum((_errors.alignment_errors(*pair) for pair in aligned), Counter[str]())
    yield from ((kind, errors[kind]) for kind in _errors.ALIGNMENT)
    yield speed


def _labelled(take: LabelledTake) -> list[SungNote]:
    """The notes of the alignment labels, which have no ends, each as long as the nearest labelled note."""
    onsets, pitches, _ = take.aligned.T
    nearest = take.labels[np.abs(take.labels[:, :1] - onsets).argmin(axis=0)]
    rows = np.column_stack([onsets, onsets + nearest[:, 1] - nearest[:, 0], _datasets.true_pitch(pitches)])
    return [SungNote(*row) for row in rows.tolist()]


def _notation(name: str, comparison: _Comparison) -> _Figures:
    cases, notator = notation.real_cases(comparison.bench.takes), Notator(comparison.engine(), method=name)
    since = time.process_time()
    written = notation.at_their_tempo(cases, notator)
    speed = _speed(cases, since)
    yield from ((f"{kind.title()} errors", rate) for kind, rate in notation.error_rates(cases, written).items())
    yield speed


METHODS: dict[str, Callable[[_Comparison], _Figures]] = {
    **{name: partial(_transcriber, name) for name in methods.TRANSCRIBERS},
    "denoise": _denoise,
    **{name: partial(_aligner, name) for name in methods.ALIGNERS},
    **{name: partial(_notation, name) for name in NOTATION_METHODS},
}


def compare(data: Path, names: Sequence[str], *, device: str = "auto") -> Iterator[Row]:
    """`names` are keys of `METHODS`."""
    comparison = _Comparison(Bench(Engine(device=device), data), device)
    for name in names:
        for figure, value in METHODS[name](comparison):
            yield Row(name, figure, value, _PUBLISHED.get(name, {}).get(figure))
