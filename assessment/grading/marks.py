"""Marks from 0 to 100. They follow from a report's verdicts alone, so they can be worked out again after a vote."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean
from typing import Literal, NamedTuple

from assessment.policy import Policy
from assessment.report import Marks, NoteReport, Report, SungNote, Verdict

# The points scale.
Result = Literal["right", "near", "unsure", "wrong", "uncounted"]
POINTS: dict[Result, float] = {"right": 1.0, "near": 0.5, "unsure": 0.5, "wrong": 0.0}
_NEAR_MISS_TOLERANCES = 1.5  # For pitch it is 75 cents at normal strictness, so a semitone out is no near miss.

# The examiner scale. Examiners fail a tune with half its notes wrong, and forgive near misses. So credit is generous,
# and then curved. The constants were chosen on MAST by cross-validation.
_CURVE = 3.0
_NO_CREDIT_TOLERANCES = 2.5  # For pitch it is a little over a semitone.
_NEAREST_MISS_CREDIT = 0.9
_ONSET_SHARE = 0.8
_FULL_EXTRA_S = 0.3
_LONGEST_STUMBLE_NOTES = 2


@dataclass(frozen=True)
class Count:
    """What one mark on the points scale is made of."""

    results: tuple[Result, ...]
    """One for each note of the melody."""

    @property
    def notes(self) -> int:
        """How many of them count."""
        return sum(result in POINTS for result in self.results)

    @property
    def points(self) -> float:
        return sum(POINTS.get(result, 0.0) for result in self.results)


class _Total(NamedTuple):
    earned: float
    notes: int


def marks_of(
    notes: Sequence[NoteReport], sung: Sequence[SungNote], policy: Policy, *, dynamics: int | None = None
) -> Marks:
    """The marks on the policy's scale. A wrong note whose verdict has no `error` earns nothing."""
    pitch, rhythm = (_mark(total, _extra_notes(notes, sung), policy) for total in _totals(notes, policy))
    rounded: Callable[[float], int] = round
    if policy.scale == "points":  # As a child would work it out, from the marks on the page.
        rounded = _round_half_up
        pitch, rhythm = rounded(pitch), rounded(rhythm)
    overall = _overall(pitch, rhythm, dynamics, policy)
    return Marks(rounded(pitch), None if policy.rhythm == "ignore" else rounded(rhythm), rounded(overall), dynamics)


def overall_moves(report: Report, policy: Policy, changes: Iterable[tuple[int, NoteReport]]) -> Iterator[float]:
    """How far the overall mark would move, unrounded, for each (index, note) that alone replaced the report's own."""
    totals, added = _totals(report.notes, policy), _extra_notes(report.notes, report.sung)
    dynamics = report.marks.dynamics if report.marks else None

    def overall(totals: Iterable[_Total]) -> float:
        pitch, rhythm = (_mark(total, added, policy) for total in totals)
        return _overall(pitch, rhythm, dynamics, policy)

    before = overall(totals)
    for index, note in changes:
        swaps = zip(totals, _totals([report.notes[index]], policy), _totals([note], policy), strict=True)
        after = (_Total(t.earned + (new.earned - old.earned), t.notes + new.notes - old.notes) for t, old, new in swaps)
        yield overall(after) - before


def weights_of(policy: Policy, *, has_dynamics: bool) -> dict[str, float]:
    """The weight of each mark that is part of the overall mark, by its name in `Marks`."""
    weights = {
        "pitch": policy.weights.pitch,
        "rhythm": 0 if policy.rhythm == "ignore" else policy.weights.rhythm,
        "dynamics": policy.weights.dynamics if has_dynamics else 0,
    }
    return {name: weight for name, weight in weights.items() if weight > 0} or {"pitch": 1.0}


def count_pitch(notes: Iterable[NoteReport]) -> Count:
    return Count(tuple(result_of(note.pitch) for note in notes))


def count_rhythm(notes: Iterable[NoteReport]) -> Count:
    return Count(tuple(map(_rhythm_result, notes)))


def result_of(verdict: Verdict) -> Result:
    if not verdict.counted:
        return "uncounted"
    if verdict.verdict != "incorrect":
        return "right" if verdict.verdict == "correct" else "unsure"
    return "near" if verdict.error is not None and verdict.error <= _NEAR_MISS_TOLERANCES else "wrong"


def _rhythm_result(note: NoteReport) -> Result:
    """That of its start. A wrong ending makes it a near miss at best."""
    start = result_of(note.onset)
    return "near" if start == "right" and result_of(note.offset) in ("near", "wrong") else start


def _totals(notes: Sequence[NoteReport], policy: Policy) -> list[_Total]:
    """For pitch and for rhythm."""
    if policy.scale == "points":
        return [_Total(count.points, count.notes) for count in (count_pitch(notes), count_rhythm(notes))]
    pitch = [_credit(note.pitch) for note in notes if note.pitch.counted]
    rhythm = [_rhythm_credit(note) for note in notes if note.onset.counted]
    return [_Total(sum(credits), len(credits)) for credits in (pitch, rhythm)]


def _mark(total: _Total, added_notes: float, policy: Policy) -> float:
    if not total.notes:
        return 100.0
    if policy.scale == "points":
        return 100 * total.earned / total.notes
    return 100 * (total.earned / (total.notes + added_notes)) ** _CURVE


def _overall(pitch: float, rhythm: float, dynamics: int | None, policy: Policy) -> float:
    marks = {"pitch": pitch, "rhythm": rhythm, "dynamics": dynamics or 0}
    weights = weights_of(policy, has_dynamics=dynamics is not None)
    return fmean([marks[name] for name in weights], list(weights.values()))


def _round_half_up(mark: float) -> int:
    """62.5 gives 63, where `round` gives 62. The inner rounding takes off the error of floating point."""
    return math.floor(round(mark, 6) + 0.5)


def _credit(verdict: Verdict) -> float:
    """1 for a right note. Any other earns the probability that it was right, or more for a near miss."""
    if verdict.verdict == "correct" or not verdict.counted:
        return 1.0
    near = 0.0 if verdict.error is None else (_NO_CREDIT_TOLERANCES - verdict.error) / (_NO_CREDIT_TOLERANCES - 1)
    return max(min(near, _NEAREST_MISS_CREDIT), verdict.p_correct if verdict.verdict == "undetermined" else 0.0)


def _rhythm_credit(note: NoteReport) -> float:
    """The credit of its start, less a little for a wrong ending. A right length cannot make up for a wrong start."""
    return _credit(note.onset) * (_ONSET_SHARE + (1 - _ONSET_SHARE) * _credit(note.offset))


def _extra_notes(notes: Sequence[NoteReport], sung: Sequence[SungNote]) -> float:
    """How many notes were added inside the tune. Brief ones count for less, and a run of them is one stumble."""
    matched = [note.sung for note in notes if note.sung is not None]
    sizes = [note.confidence * min((note.offset - note.onset) / _FULL_EXTRA_S, 1) for note in sung]
    return sum(min(sum(sizes[before + 1 : after]), _LONGEST_STUMBLE_NOTES) for before, after in pairwise(matched))
