"""Simulated teachers vote on real takes, to measure how much of their standard the classifiers learn."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from assessment.evaluation._bench import Bench
from assessment.grading.classifier import shipped_standard
from assessment.grading.learning import Sample, beliefs, compare, refit
from assessment.grading.learning_doubts import outlook_of
from assessment.grading.learning_votes import Place, after_votes, doubts_of, draw_spot_checks, verdicts_of
from assessment.policy import Policy
from assessment.report import Report

_Take = tuple[Report, Policy]

_LINES = {"strict": 0.6, "lenient": 1.6}  # In tolerances: for pitch, 30 and 80 cents.
_VOTES = 200
_WAVER = 0.1  # The standard deviation of the logarithm of a teacher's line, from note to note.
_SLIPS = 0.02
_RUNS = 20
_FOLDS = 4
_CLASS = 30
_CONTEXT_S, _MISSED_S = 1.55, 3.0


@dataclass(frozen=True)
class _Run:
    """Shares of the verdicts on takes that the teacher did not vote on."""

    before: float
    after: float
    foretold: float
    """The disagreement that cross-validation on the votes alone led the teacher to expect."""
    votes: float


def figures(bench: Bench) -> Iterator[tuple[str, float]]:
    """Takes are judged in the singer's own key, as a class's are by default."""
    policies = [replace(take.policy, key="own") for take in bench.takes]
    judged = zip(bench.own_key_reports, policies, strict=True)
    yield from _figures([(report, policy) for report, policy in judged if report.marks])


def _figures(takes: Sequence[_Take]) -> Iterator[tuple[str, float]]:
    queue = sorted(takes, key=lambda take: (not take[0].warnings, -outlook_of(*take).margin))
    yield "Review queue, doubts a take", float(np.mean([len(doubts_of(*take)) for take in takes]))
    yield from _class_review(takes, np.random.default_rng(0))
    for name, line in _LINES.items():
        runs = [_run(queue, line, np.random.default_rng(seed)) for seed in range(_RUNS)]
        label = f"Simulated {name} teacher"
        yield f"{label}, votes", float(np.mean([run.votes for run in runs]))
        yield f"{label}, disagreement before", 100 * float(np.mean([run.before for run in runs]))
        yield f"{label}, disagreement after", 100 * float(np.mean([run.after for run in runs]))
        yield f"{label}, disagreement foretold", 100 * float(np.mean([run.foretold for run in runs]))
        yield f"{label}, runs that halved it", 100 * float(np.mean([run.after <= run.before / 2 for run in runs]))


def _class_review(takes: Sequence[_Take], rng: np.random.Generator) -> Iterator[tuple[str, float]]:
    """A teacher answers only what presses, and accepts the rest. They allow one tolerance: for pitch, 50 cents."""
    opened, asked, gaps = 0, [], []
    for report, policy in takes:
        pressing = outlook_of(report, policy).pressing
        if pressing or report.warnings:
            opened += 1
            asked += [_excerpt_s(report, place.note) for place in (*pressing, *draw_spot_checks(report, policy, rng))]
        opinions = _opinions(0, (report, policy), 1.0, rng)
        votes = {place: place in opinions and opinions[place].right for place in doubts_of(report, policy)}
        quick, whole = (after_votes(report, policy, {at: votes[at] for at in some}).marks for some in (pressing, votes))
        assert quick and whole
        gaps.append(abs(quick.overall - whole.overall))
    scale, label = _CLASS / len(takes), f"Class of {_CLASS}"
    yield f"{label}, takes to open", scale * opened
    yield f"{label}, questions", scale * len(asked)
    yield f"{label}, minutes of listening", scale * sum(asked) / 60
    yield f"{label}, mean points from a review of every doubt", float(np.mean(gaps))


def _excerpt_s(report: Report, note: int) -> float:
    """The longest that the review screen plays for a note."""
    index = report.notes[note].sung
    return _CONTEXT_S + (_MISSED_S if index is None else report.sung[index].offset - report.sung[index].onset)


def _run(queue: Sequence[_Take], line: float, rng: np.random.Generator) -> _Run:
    """One teacher. Each take is held out once, while they vote on the queue of the others."""
    opinions = [_opinions(number, take, line, rng) for number, take in enumerate(queue)]
    folds, shipped = rng.permutation(len(queue)) % _FOLDS, shipped_standard()
    before, after, counts = [], [], []
    for fold in range(_FOLDS):
        seen = [at for at in range(len(queue)) if folds[at] != fold]
        votes = [vote for at in seen for vote in _votes(queue[at], opinions[at], rng)][:_VOTES]
        unseen = [opinion for at in np.flatnonzero(folds == fold) for opinion in opinions[at].values()]
        right = np.array([opinion.right for opinion in unseen])
        before.extend((beliefs(shipped, unseen) > 0.5) != right)
        after.extend((beliefs(refit(shipped, votes), unseen) > 0.5) != right)
        counts.append(len(votes))
    foretold = 1 - (compare(shipped, shipped, votes).proposed[0].agreement or 0)
    return _Run(float(np.mean(before)), float(np.mean(after)), foretold, float(np.mean(counts)))


def _opinions(number: int, take: _Take, line: float, rng: np.random.Generator) -> dict[Place, Sample]:
    """What the teacher thinks of every measured verdict, asked or not."""
    return {
        place: Sample(
            number, place.aspect, verdict.error, verdict.doubt, verdict.error <= line * rng.lognormal(0, _WAVER)
        )
        for place, verdict in verdicts_of(*take)
        if verdict.error is not None
    }


def _votes(take: _Take, opinions: dict[Place, Sample], rng: np.random.Generator) -> list[Sample]:
    """Answers to just what the review screen asks, with now and then the wrong key pressed."""
    asked = dict.fromkeys(doubts_of(*take), 1.0) | draw_spot_checks(*take, rng)
    return [
        replace(opinion, right=opinion.right != (rng.random() < _SLIPS), chance=asked[place])
        for place, opinion in opinions.items()
        if place in asked
    ]
