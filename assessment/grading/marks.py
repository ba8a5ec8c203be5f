"""Marks from 0 to 100. They follow from a report's verdicts alone, so they can be worked out again after a vote."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean

from assessment.policy import Policy
from assessment.report import Marks, NoteReport, SungNote, Verdict

# The points scale.
_NEAR_MISS_TOLERANCES = 1.5  # For pitch it is 75 cents, so that a semitone out is never a near miss.

# The examiner scale. Examiners fail a tune with half its notes wrong, and forgive near misses. So credit is generous,
# and then curved. The constants were chosen on MAST by cross-validation.
_CURVE = 3.0
_NO_CREDIT_TOLERANCES = 2.5  # For pitch it is a little over a semitone.
_NEAREST_MISS_CREDIT = 0.9
_ONSET_SHARE = 0.8
_FULL_EXTRA_S = 0.3
_LONGEST_STUMBLE_NOTES = 2


def marks_of(
    notes: Sequence[NoteReport], sung: Sequence[SungNote], policy: Policy, *, dynamics: int | None = None
) -> Marks:
    """The marks on the policy's scale. A wrong note whose verdict has no `error` earns nothing."""
    pitched = [note for note in notes if note.pitch.counted]
    timed = [note for note in notes if note.onset.counted]
    if policy.scale == "points":
        pitch = 100 * _share([_points(note.pitch) for note in pitched])
        rhythm = 100 * _share([_rhythm_points(note) for note in timed])
    else:
        added = _extra_notes(notes, sung)
        pitch = 100 * _share([_credit(note.pitch) for note in pitched], added) ** _CURVE
        rhythm = 100 * _share([_rhythm_credit(note) for note in timed], added) ** _CURVE
    weights, judged_rhythm = policy.weights, None if policy.rhythm == "ignore" else rhythm
    parts = [(pitch, weights.pitch), (judged_rhythm, weights.rhythm), (dynamics, weights.dynamics)]
    counted = [(mark, weight) for mark, weight in parts if mark is not None and weight > 0] or [(pitch, 1.0)]
    overall = fmean([mark for mark, _ in counted], [weight for _, weight in counted])
    return Marks(round(pitch), None if judged_rhythm is None else round(rhythm), round(overall), dynamics)


def _share(earned: Sequence[float], added_notes: float = 0.0) -> float:
    return sum(earned) / (len(earned) + added_notes) if earned else 1.0


def _points(verdict: Verdict) -> float:
    """1 for a right note, a half for a near miss or one that is not sure, and 0 for any other."""
    if verdict.verdict == "correct":
        return 1.0
    near = verdict.error is not None and verdict.error <= _NEAR_MISS_TOLERANCES
    return 0.5 if near or verdict.verdict == "undetermined" else 0.0


def _rhythm_points(note: NoteReport) -> float:
    """The points of its start. A wrong ending makes it a near miss at best."""
    return min(_points(note.onset), 0.5 if note.offset.counted and note.offset.verdict == "incorrect" else 1.0)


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
