"""How a report becomes a review, and how a review's figures follow from its votes."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from assessment.grading.learning_doubts import Outlook, outlook_of
from assessment.grading.learning_votes import Place, after_votes, doubts_of, draw_spot_checks, with_verdict
from assessment.report import Report
from sightsing.reviews.models import Regrade, Review
from sightsing.reviews.stakes import weigh_attempts
from sightsing.takes.models import Take


def open_review(take: Take) -> Review:
    """For a graded attempt, in the transaction that stores its report. A review that it has is left as it is."""
    review = Review.objects.filter(take=take).first()
    if review is None:
        review = Review(take=take, assignment=take.attempt.assignment if hasattr(take, "attempt") else None)
        start_from(review, None)
        work_out(review, {})
        review.save(force_insert=True)
        weigh(review)
    return review


def start_from(review: Review, regrade: Regrade | None) -> None:
    """Chooses the machine's report that the votes apply to: a regrade's, or the take's own."""
    report = regrade.report if regrade else review.take.report
    assert report
    review.regrade, review.machine_report = regrade, report
    review.is_warned = bool(report.warnings) or review.take.voice_processing
    drawn = draw_spot_checks(report, review.take.policy, np.random.default_rng(review.take.id.int))
    review.spot_checks_json = [[*place, chance] for place, chance in drawn.items()]


def work_out(review: Review, votes: dict[Place, bool], *, all_or_nothing: Collection[tuple[Place, bool]] = ()) -> None:
    """Sets the review's report, grade and outlook. `all_or_nothing` has the votes that allow no near miss."""
    standing = {place: right for place, right in all_or_nothing if votes[place] == right}
    report = after_votes(_without_near_misses(review.machine_report, standing), review.take.policy, votes)
    review.report = report
    review.report_json = report.to_json() if votes or review.regrade else None
    settle(review)


def count_votes(review: Review) -> None:
    """Works a saved review out again. Call it only for a new vote or report: an upgrade must never move a grade."""
    votes = list(review.votes.all())
    all_or_nothing = [(vote.place, vote.right) for vote in votes if vote.is_all_or_nothing]
    work_out(review, {vote.place: vote.right for vote in votes}, all_or_nothing=all_or_nothing)


def settle(review: Review) -> None:
    """Sets the grade and the outlook from the override and the marks that the review already has."""
    report, policy = review.report, review.take.policy
    assert report.marks
    review.doubts = len(doubts_of(report, policy))
    review.grade = report.marks.overall if review.override is None else review.override
    outlook = outlook_of(report, policy) if review.override is None else Outlook(review.grade, review.grade, 0, ())
    review.lowest, review.highest, review.margin = outlook.lowest, outlook.highest, outlook.margin


def weigh(review: Review) -> None:
    """For a review that has just been saved. Its grade may have changed which attempt counts."""
    if hasattr(review.take, "attempt"):
        weigh_attempts(review.take.attempt.assignment, [review.take.singer])
        review.refresh_from_db(fields=["swing", "is_spare", "need"])


def _without_near_misses(report: Report, votes: dict[Place, bool]) -> Report:
    """The report with no measured error in the verdicts that these votes change, so that a wrong one earns nothing."""
    notes = list(report.notes)
    for (index, aspect), right in votes.items():
        verdict = getattr(notes[index], aspect)
        if verdict.verdict != ("correct" if right else "incorrect"):
            notes[index] = with_verdict(notes[index], aspect, replace(verdict, error=None))
    return replace(report, notes=tuple(notes))
