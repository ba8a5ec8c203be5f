"""Attempts with chosen marks, and what a student's page sends."""

import html
import re
from dataclasses import replace
from datetime import timedelta

from django.utils import timezone

from assessment.report import Marks, Report
from sightsing.classes.models import Attempt
from sightsing.inference.leases import Lease
from sightsing.takes.models import State, Take, policy_to_json
from tests.sightsing.reviews.classroom import report_of

DAY = timedelta(days=1)
SILENCE = Report(problem="No singing heard.")


def days(count):
    return timezone.now() + count * DAY


def finish(take, report):
    """As a worker stores it."""
    Take.objects.filter(id=take.id).update(state=State.QUEUED)
    Lease(take.id, 0).finish(report, timezone.now())
    return Take.objects.get(id=take.id)


def hand_in(assignment, student, signs="........", *, grade=None, at=None, version=None):
    """`signs` are those of `report_of`. A `grade` stands for whatever the review has come to."""
    take = Take.objects.create(
        singer=student,
        version=version or assignment.version,
        policy_json=policy_to_json(assignment.policy),
        created_at=at or timezone.now(),
    )
    Attempt.objects.create(take=take, assignment=assignment)
    report = report_of(signs, policy=assignment.policy)
    if grade is None:
        return finish(take, report)
    take = finish(take, replace(report, marks=Marks(grade, grade, grade)))
    take.review.grade = grade
    take.review.save(update_fields=["grade"])
    return take


def room(client, assignment):
    """The context of the singing page."""
    return client.get(f"/assignments/{assignment.id}/sing/").context


def begin(client, assignment, version=None, **sent):
    version = version or assignment.version
    return client.post(f"/assignments/{assignment.id}/music/{version.id}/takes/", {"sample_rate": 16000, **sent})


def begun(client, assignment, version=None, **sent):
    response = begin(client, assignment, version, **sent)
    assert response.status_code == 201, response.content
    return Take.objects.get(id=response.json()["url"].split("/")[2])


def words(response):
    """What a reader sees."""
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", response.text)).split())


def patch(client, path, **body):
    return client.patch(f"/api/v1/{path}/", body, content_type="application/json")


def post(client, path, **body):
    return client.post(f"/api/v1/{path}/", body, content_type="application/json")
