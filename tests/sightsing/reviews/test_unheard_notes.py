"""The review of notes that have no sound of their own."""

from dataclasses import replace

import pytest

from assessment.remarks import Remark
from sightsing.reviews.models import Review
from tests.sightsing.classes.work import words
from tests.sightsing.reviews.classroom import add_assignment, add_review, report_of


@pytest.fixture
def screen(browse, teacher):
    """Each note's status, with the aspect of each of its rows and whether that is a question."""

    def screen(review):
        Review.objects.update(spot_checks_json=[])
        notes = browse(teacher).get(review.get_absolute_url()).context["notes"]
        return [(note["status"], {row["aspect"]: bool(row["question"]) for row in note["rows"]}) for note in notes]

    return screen


def test_only_timing_that_counts_is_offered_and_a_note_that_was_hard_to_hear_is_one_question(screen, attempt):
    review = attempt(".~=_...-")
    notes = screen(review)
    assert review.doubts == 3
    assert notes[1:4] == [
        ("unsure", {"pitch": True}),
        ("unsure", {"pitch": True, "onset": True}),
        ("missed", {"pitch": False}),
    ]
    assert notes[7] == ("missed", {"pitch": False, "onset": False, "offset": False})


def test_a_vote_brings_such_a_note_into_the_mark_and_its_start_can_follow(screen, act, browse, teacher, attempt):
    review = attempt(".~......")
    assert (review.grade, review.lowest, review.is_confident) == (100, 92, False)
    assert act(teacher, review, "vote", note=1, aspect="pitch", right=False).json()["grade"] == 92
    assert screen(review)[1] == ("wrong", {"pitch": False})
    assert "Pitch: 7 right, of 8 notes. 7 points out of 8 makes 88. Rhythm: 7 right, of 7 notes." in words(
        browse(teacher).get(review.get_absolute_url())
    )

    assert act(teacher, review, "vote", note=1, aspect="pitch", right=True).json()["doubts"] == 0
    assert screen(review)[1] == ("right", {"pitch": False, "onset": False})
    assert act(teacher, review, "vote", note=1, aspect="onset", right=False).json()["report"]["marks"]["rhythm"] == 88
    assert screen(review)[1][0] == "timing"


@pytest.mark.parametrize("rhythm", ["free", "ignore"])
def test_a_vote_against_leaves_a_skipped_note_missed_and_makes_one_that_was_hard_to_hear_wrong(
    screen, act, teacher, student, version, rhythm
):
    assignment = add_assignment(teacher, version, student, rhythm=rhythm)
    review = add_review(assignment, student, report_of("._.~....", policy=assignment.policy))
    for note in (1, 3):
        act(teacher, review, "vote", note=note, aspect="pitch", right=False)
    assert [status for status, _rows in screen(review)[1:4]] == ["missed", "right", "wrong"]


def test_the_count_does_not_give_away_a_spot_check(act, browse, teacher, attempt):
    review = attempt(".n......")
    Review.objects.update(spot_checks_json=[[1, "pitch", 0.5]])
    before = words(browse(teacher).get(review.get_absolute_url()))
    assert "Pitch: 7½ points out of 8 makes 94." in before and "1 near miss" not in before
    act(teacher, review, "vote", note=1, aspect="pitch", right=False)
    assert "Pitch: 7 right and 1 near miss, of 8 notes." in words(browse(teacher).get(review.get_absolute_url()))


def test_the_singer_sees_a_note_that_the_teacher_heard_as_right(act, browse, teacher, student, attempt):
    review = attempt("._......", by=student)
    act(teacher, review, "vote", note=1, aspect="pitch", right=True)
    act(teacher, review, "release")
    feedback = browse(student).get(review.take.get_absolute_url()).context["feedback"]
    assert (feedback.notes[1].status, feedback.marks.overall) == ("right", 100)


def test_a_warning_from_another_release_is_shown_and_keeps_the_take_from_bulk(browse, teacher, student, assignment):
    review = add_review(assignment, student, replace(report_of("........"), warnings=(Remark("wind", "Too windy."),)))
    assert "Too windy." in browse(teacher).get(review.get_absolute_url()).text
    assert not review.is_confident
