"""A grade once given never changes by an upgrade, although a vote against a note used to cost more."""

import pytest

from assessment.report import Marks
from sightsing.reviews.intake import count_votes
from sightsing.reviews.models import Review
from tests.sightsing.reviews.classroom import add_assignment, add_review, report_of

GIVEN = Marks(34, 100, 54)
"""What release 0.1.0 made of these votes."""


@pytest.fixture
def graded(teacher, version, student):
    assignment = add_assignment(teacher, version, student, scale="examiner")
    review = add_review(assignment, student, report_of(".?n.x.?.", policy=assignment.policy))
    for note, right in [(0, False), (1, False), (2, False), (4, True)]:
        review.votes.create(
            teacher=teacher, note=note, aspect="pitch", right=right, doubt=0, chance=1, is_all_or_nothing=True
        )
    count_votes(review)
    review.save()
    return review


def test_nothing_but_a_new_vote_moves_the_grade(act, browse, teacher, student, graded):
    for user, action, body in [
        (teacher, "comments", {"text": "Better"}),
        (teacher, "override", {"grade": GIVEN.overall}),
        (teacher, "override", {"grade": None}),
        (teacher, "accept", {}),
        (teacher, "reopen", {}),
        (teacher, "release", {}),
        (student, "request", {}),
    ]:
        assert act(user, graded, action, **body).status_code < 300
        review = Review.objects.get()
        assert (review.grade, review.report.marks) == (GIVEN.overall, GIVEN)
    assert browse(student).get(review.take.get_absolute_url()).context["feedback"].marks == GIVEN
    export = browse(teacher).get(f"/api/v1/classes/{review.assignment.group_id}/export/")
    assert export.text.splitlines()[1].split(",")[3] == "54"


def test_a_new_vote_against_a_note_brings_back_no_marks(act, teacher, admin, graded):
    assert act(admin, graded, "vote", note=1, aspect="pitch", right=False).json()["grade"] == GIVEN.overall
    assert act(teacher, graded, "vote", note=6, aspect="pitch", right=False).json()["grade"] == GIVEN.overall
    assert act(teacher, graded, "vote", note=1, aspect="pitch", right=True).json()["grade"] > GIVEN.overall
