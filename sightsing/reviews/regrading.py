"""What becomes of a review when its take has been graded again."""

from datetime import datetime

from assessment.report import Report
from sightsing.reviews.decisions import locked, record
from sightsing.reviews.intake import count_votes, start_from
from sightsing.reviews.models import Kind, Regrade


def finish_regrade(regrade: Regrade, report: Report | None, now: datetime) -> None:
    """Votes and an override carry over to the new report. An accepted take keeps its old one until it is reopened.

    With no report, or one without marks, only the history changes.
    """
    marks = report.marks if report else None
    regrade.report_json = report.to_json() if report and marks else None
    with locked(regrade.review) as review:
        held = Regrade.objects.filter(id=regrade.id, tries=regrade.tries, finished_at=None)
        stored = {"report_json": regrade.report_json} if marks else {}
        if not held.update(finished_at=now, leased_until=None, **stored):
            return
        applies = marks is not None and review.accepted_at is None
        if applies:
            start_from(review, regrade)
            count_votes(review)
        record(review, regrade.asked_by, Kind.REGRADE, overall=marks.overall if marks else None, applied=applies)
