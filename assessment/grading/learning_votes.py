"""What to ask a teacher about a report, and what their answers make of it."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Literal, NamedTuple, get_args

import numpy as np

from assessment.grading.marks import marks_of
from assessment.policy import Policy
from assessment.report import NoteReport, Outcome, Report, Verdict

Aspect = Literal["pitch", "onset", "offset"]
ASPECTS: tuple[Aspect, ...] = get_args(Aspect)

_SPOT_CHECKS_A_TAKE = 2.0
_SPOT_CHECKS_A_VERDICT = 0.1  # Keeps a short take from being all questions.
_PRAISE = ("well_done", "nearly_there")


class Place(NamedTuple):
    """Names one verdict of a report."""

    note: int
    aspect: Aspect


def judged_aspects(policy: Policy) -> tuple[Aspect, ...]:
    return ASPECTS[:1] if policy.rhythm == "ignore" else ASPECTS


def verdicts_of(report: Report, policy: Policy) -> Iterator[tuple[Place, Verdict]]:
    for index, note in enumerate(report.notes):
        for aspect in judged_aspects(policy):
            yield Place(index, aspect), getattr(note, aspect)


def doubts_of(report: Report, policy: Policy) -> list[Place]:
    """The undetermined verdicts to ask about. Timing that does not count is not among them."""
    return [place for place, verdict in _askable(report, policy) if verdict.verdict == "undetermined"]


def draw_spot_checks(report: Report, policy: Policy, rng: np.random.Generator) -> dict[Place, float]:
    """A few decided verdicts to ask about, each with the chance that it had of being drawn.

    Every measured verdict has some chance. It follows the standard deviation of the answer, which is Neyman's
    allocation, so that few questions go on notes that nobody would dispute.
    """
    spreads = {
        place: math.sqrt(verdict.confidence * (1 - verdict.confidence))
        for place, verdict in _askable(report, policy)
        if verdict.verdict != "undetermined" and verdict.error is not None
    }
    expected, total = min(_SPOT_CHECKS_A_TAKE, _SPOT_CHECKS_A_VERDICT * len(spreads)), sum(spreads.values())
    chances = {place: min(expected * spread / total, 1.0) for place, spread in spreads.items()}
    return {place: chance for place, chance in chances.items() if rng.random() < chance}


def after_votes(report: Report, policy: Policy, votes: Mapping[Place, bool]) -> Report:
    """The report with each voted verdict made certain, its marks worked out again, and no advice that they belie."""
    if not votes or report.marks is None:
        return report
    notes = list(report.notes)
    overturned = set()
    for (index, aspect), right in votes.items():
        if getattr(notes[index], aspect).verdict == ("incorrect" if right else "correct"):
            overturned.add(index)
        notes[index] = voted(notes[index], aspect, right)
    advice = tuple(
        remark
        for remark in report.advice
        if overturned.isdisjoint(remark.notes) and (remark.code not in _PRAISE or all(votes.values()))
    )
    marks = marks_of(notes, report.sung, policy, dynamics=report.marks.dynamics)
    return replace(report, notes=tuple(notes), marks=marks, advice=advice)


def voted(note: NoteReport, aspect: Aspect, right: bool) -> NoteReport:
    """The note with one verdict made certain, and counted.

    It keeps its measured error, so a note that is voted wrong earns what the machine gives for a miss of that size.
    Then a spot check that agrees costs nothing, and the worse of two notes never earns more.

    Two exceptions keep a vote from moving the mark the wrong way as a note joins it. A verdict that did not count
    earns all or nothing. And an ending that did not count stays out, since its part marks could lower a mark when
    the start is voted right.

    A missed note that is voted wrong stays as it is, which tells it apart from one that was only hard to hear.
    """
    before: Verdict = getattr(note, aspect)
    if note.sung is None and aspect == "pitch" and before.verdict == "incorrect" and not right:
        return note
    outcome: Outcome = "correct" if right else "incorrect"
    error, counted = before.error if before.counted else None, before.counted or aspect != "offset"
    return with_verdict(note, aspect, Verdict(outcome, 1.0, before.deviation, float(right), error, counted=counted))


def with_verdict(note: NoteReport, aspect: Aspect, verdict: Verdict) -> NoteReport:
    return replace(note, **{aspect: verdict})  # type: ignore[arg-type]


def _askable(report: Report, policy: Policy) -> Iterator[tuple[Place, Verdict]]:
    """Every verdict on pitch, and those on timing that are part of the mark."""
    for place, verdict in verdicts_of(report, policy):
        if place.aspect == "pitch" or (verdict.counted and report.notes[place.note].onset.counted):
            yield place, verdict
