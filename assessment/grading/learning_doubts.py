"""What a report's undetermined verdicts mean for its overall mark, and which of them are worth a teacher's time.

A real take has about five doubts. They seldom all go one way, and most can move the mark very little.
"""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from assessment.grading.learning_votes import Place, after_votes, doubts_of, voted
from assessment.grading.marks import overall_moves
from assessment.policy import Policy
from assessment.report import Report

CONFIDENT_POINTS = 4
"""A mark is good enough to accept once its margin is no more than this, on whichever scale the grade is given."""


@dataclass(frozen=True)
class Outlook:
    lowest: int
    """The overall mark if every doubt were voted wrong."""
    highest: int
    margin: int
    """The root mean square of how far votes on every doubt would move it, going by each verdict's probability."""
    pressing: tuple[Place, ...]
    """The weightiest doubts: as many as must be settled to bring the margin down to CONFIDENT_POINTS."""


class _Stake(NamedTuple):
    p_right: float
    loss: float
    gain: float


def outlook_of(report: Report, policy: Policy) -> Outlook:
    doubts = doubts_of(report, policy)
    worst, best = (after_votes(report, policy, dict.fromkeys(doubts, right)).marks for right in (False, True))
    assert report.marks and worst and best
    # The two extremes are shared out among the doubts, by what a vote on each alone would do.
    alone = _stakes_alone(report, policy, doubts)
    down = (report.marks.overall - worst.overall) / (sum(stake.loss for stake in alone.values()) or 1)
    up = (best.overall - report.marks.overall) / (sum(stake.gain for stake in alone.values()) or 1)
    stakes = {place: _Stake(p_right, loss * down, gain * up) for place, (p_right, loss, gain) in alone.items()}
    margin, pressing = _margin(stakes.values()), []
    for place in sorted(stakes, key=lambda place: -_mean_square([stakes[place]])):
        if _margin(stakes.values()) <= CONFIDENT_POINTS:
            break
        pressing.append(place)
        del stakes[place]
    return Outlook(worst.overall, best.overall, margin, tuple(pressing))


def _stakes_alone(report: Report, policy: Policy, doubts: Sequence[Place]) -> dict[Place, _Stake]:
    def moves(right: bool) -> Iterator[float]:
        return overall_moves(report, policy, ((at, voted(report.notes[at], aspect, right)) for at, aspect in doubts))

    return {
        place: _Stake(getattr(report.notes[place.note], place.aspect).p_correct, -down, up)
        for place, down, up in zip(doubts, moves(False), moves(True), strict=True)
    }


def _margin(stakes: Collection[_Stake]) -> int:
    return round(math.sqrt(_mean_square(stakes)))


def _mean_square(stakes: Collection[_Stake]) -> float:
    drift = sum(p * gain - (1 - p) * loss for p, loss, gain in stakes)
    return drift**2 + sum(p * (1 - p) * (gain + loss) ** 2 for p, loss, gain in stakes)
