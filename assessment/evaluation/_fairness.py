"""Whether a good singer gets a good mark: on words, legato, before examiners, and beside a neighbour."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from assessment.evaluation import _datasets, _planted_errors, _planting
from assessment.evaluation._bench import Bench, Figures, percent
from assessment.evaluation._datasets import LabelledTake
from assessment.report import Report

_IN_TUNE_SEMITONES = 0.5
_GOOD_SHARE = 0.9  # Of a take's notes that are in tune.
_NEIGHBOUR_APART = 7  # Each take's neighbour is the take this many later. Those that are adjacent often share a tune.


def words(bench: Bench) -> Figures:
    yield from _named("PJS", bench, _datasets.note_for_note(bench.data / "pjs" / "dev"))


def legato(bench: Bench) -> Figures:
    yield from _named("VocalSet", bench, _datasets.note_for_note(bench.data / "vocalset" / "dev"))


def experts(bench: Bench) -> Figures:
    takes = _datasets.mast(bench.data)
    reports = [bench.engine.assess(take.melody, take.audio) for take in takes]
    marks, grades = np.array([*map(_mark, reports)]), np.array([take.grade for take in takes])
    melodies = np.unique([id(take.melody) for take in takes], return_inverse=True)[1]
    foretold = np.empty(len(takes))
    for left_out in melodies == np.unique(melodies)[:, None]:
        foretold[left_out] = np.polyval(np.polyfit(marks[~left_out], grades[~left_out], 1), marks[left_out])
    yield "Agreement with experts, r", float(np.corrcoef(marks, grades)[0, 1])
    yield "Agreement with experts, r with each melody left out", float(np.corrcoef(foretold, grades)[0, 1])
    yield "Agreement with experts, takes refused", sum(report.marks is None for report in reports)
    top, failed = (marks[[set(take.grades) == {grade} for take in takes]] for grade in (4, 1))
    yield "Top-rated takes, median mark", float(np.median(top))
    yield "Top-rated takes at 70 or more", percent(top >= 70)
    yield "Failed takes under 50", percent(failed < 50)


def neighbour(bench: Bench) -> Figures:
    room, gaps, warned = _datasets.room(bench.data, "seminar-room"), [], []
    for number, (take, alone) in enumerate(zip(bench.takes, bench.own_key_reports, strict=True)):
        other = bench.takes[(number + _NEIGHBOUR_APART) % len(bench.takes)]
        mixed = _planting.with_a_neighbour(take.audio, other.audio, room)
        report = bench.engine.assess(take.melody, mixed, replace(take.policy, key="own"))
        gaps.append(abs(_mark(report) - _mark(alone)))
        warned.append(_tells_of_other_voices(report))
    yield "A neighbour, marks within 5 points", percent(np.less_equal(gaps, 5))
    yield "A neighbour, marks within 10 points", percent(np.less_equal(gaps, 10))
    yield "A neighbour, within 10 points or warned of", percent(np.less_equal(gaps, 10) | warned)
    yield "No neighbour, but warned of one", percent([*map(_tells_of_other_voices, bench.own_key_reports)])


def _mark(report: Report) -> int:
    """The overall mark. A take that the engine refuses to mark counts as 0."""
    return report.marks.overall if report.marks else 0


def _tells_of_other_voices(report: Report) -> bool:
    return "other_voices" in (report.problem_code, *(warning.code for warning in report.warnings))


def _named(name: str, bench: Bench, takes: Sequence[LabelledTake]) -> Figures:
    judged = [(take, bench._assess(take, take.melody, take.policy)) for take in takes]
    for figure, value in (*_good_singing(judged), *_planted_errors.note_for_note(bench, judged)):
        yield f"{name}, {figure}", value


def _in_tune(take: LabelledTake) -> np.ndarray:
    shifts = take.labels[:, 2] - [note.pitch for note in take.melody.notes]
    return np.abs(shifts - np.median(shifts)) <= _IN_TUNE_SEMITONES


def _good_singing(judged: Sequence[tuple[LabelledTake, Report]]) -> Figures:
    notes = [note for _, report in judged for note in report.notes]
    in_tune = np.concatenate([_in_tune(take) for take, report in judged if report.notes])
    heard = np.array([note.sung is not None for note in notes])
    spared = heard & [note.pitch.verdict != "incorrect" for note in notes]
    good = [_mark(report) for take, report in judged if _in_tune(take).mean() >= _GOOD_SHARE]
    yield "takes marked", percent([report.marks is not None for _, report in judged])
    yield "notes heard", percent(heard)
    yield "in-tune notes spared", percent(spared[in_tune])
    yield "median mark of good takes", float(np.median(good))
    yield "lowest mark of a good take", min(good)
