from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from assessment.grading.learning_votes import Place
from assessment.report import Marks, Report
from sightsing.reviews import decisions
from sightsing.reviews.models import Review, Vote
from sightsing.takes.models import Take
from tests.sightsing.reviews.classroom import add_assignment, add_review, report_of


def test_votes_move_the_marks_and_leave_the_machines_report(act, teacher, review):
    machine = Take.objects.values().get()
    assert act(teacher, review, "vote", note=0, aspect="pitch", right=False).json()["grade"] < review.grade
    for note in (0, 1, 4, 6):
        answer = act(teacher, review, "vote", note=note, aspect="pitch", right=True).json()
    assert (answer["grade"], answer["report"]["marks"]["pitch"], answer["doubts"]) == (100, 100, 0)
    assert [change["detail"]["right"] for change in answer["changes"]] == [False, True, True, True, True]
    assert Take.objects.values().get() == machine


def test_a_vote_sent_twice_counts_once_and_can_be_taken_back(act, teacher, review):
    for right in (False, False, None, None):
        answer = act(teacher, review, "vote", note=1, aspect="pitch", right=right).json()
    assert (answer["grade"], answer["doubts"], answer["votes"], len(answer["changes"])) == (review.grade, 2, [], 2)


def test_the_later_of_two_teachers_stands_and_both_votes_are_kept(act, browse, teacher, colleague, review):
    act(teacher, review, "vote", note=4, aspect="pitch", right=True)
    answer = act(colleague, review, "vote", note=4, aspect="pitch", right=False).json()
    assert [vote["right"] for vote in answer["votes"]] == [True, False]
    assert answer["report"]["notes"][4]["pitch"]["verdict"] == "incorrect"
    row = browse(teacher).get(review.get_absolute_url()).context["notes"][4]["rows"][0]
    assert (row["mine"], row["others"]) == (True, "colleague voted wrong. The later vote stands: wrong.")
    insisted = act(teacher, review, "vote", note=4, aspect="pitch", right=True).json()
    assert insisted["report"]["notes"][4]["pitch"]["verdict"] == "correct"


def test_two_teachers_voting_at_once_lose_nothing(transactional_db, teacher, colleague, attempt):
    review = attempt("????????")

    def vote_on(user, notes):
        for note in notes:
            decisions.vote(review, user, Place(note, "pitch"), True)
        connection.close()

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(vote_on, [teacher, colleague], [range(0, 8, 2), range(1, 8, 2)]))
    review = Review.objects.get()
    assert (review.grade, review.doubts, review.votes.count(), review.changes.count()) == (100, 0, 8, 8)


@pytest.mark.parametrize(
    ("action", "body", "cause"),
    [
        ("vote", {"note": 8, "aspect": "pitch", "right": True}, "no pitch to judge at note 8"),
        ("vote", {"note": -1, "aspect": "pitch", "right": True}, "note"),
        ("vote", {"note": 0, "aspect": "tone", "right": True}, "aspect"),
        ("vote", {"note": 0, "aspect": "pitch"}, "right"),
        ("override", {"grade": 101}, "100"),
        ("override", {"grade": "A"}, "integer"),
        ("comments", {"text": "  "}, "some text or a recording"),
        ("comments", {"text": "a\0b"}, "Null characters"),
        ("comments", {"text": "a" * 2001}, "2000"),
        ("comments", {"text": "Flat", "note": 10**30}, "no note"),
    ],
)
def test_bad_input_is_refused_with_its_cause(act, teacher, review, action, body, cause):
    answer = act(teacher, review, action, **body)
    assert (answer.status_code, cause in answer.text, review.changes.count()) == (400, True, 0)


def test_rhythm_that_is_not_marked_takes_no_votes(act, teacher, version, student):
    review = add_review(add_assignment(teacher, version, rhythm="ignore"), student, report_of("........"))
    assert act(teacher, review, "vote", note=0, aspect="onset", right=False).status_code == 400


def test_an_override_outlasts_votes_until_it_is_removed(act, teacher, review):
    act(teacher, review, "override", grade=0)
    voted = act(teacher, review, "vote", note=4, aspect="pitch", right=True).json()
    assert voted["grade"] == 0
    assert act(teacher, review, "override", grade=None).json()["grade"] == voted["report"]["marks"]["overall"]


def test_an_override_does_not_replace_a_colleagues_unseen(act, teacher, colleague, review):
    theirs = act(colleague, review, "override", grade=60, seen=0).json()["changes"][-1]["id"]
    refused = act(teacher, review, "override", grade=90, seen=0)
    assert (refused.status_code, "colleague has just made the grade 60" in refused.text) == (409, True)
    assert act(teacher, review, "override", grade=90, seen=theirs).json()["grade"] == 90


def test_a_student_sees_the_teachers_work_only_while_it_is_released(act, browse, teacher, student, review):
    act(teacher, review, "override", grade=42)
    act(teacher, review, "vote", note=4, aspect="pitch", right=True)
    act(teacher, review, "comments", text="<b>Breathe</b> here", note=4)
    own = browse(student)

    def sees():
        page = own.get(review.take.get_absolute_url()).text
        return {
            "&lt;b&gt;Breathe&lt;/b&gt; here" in page,
            "grade: 42" in page,
            own.get(f"/api/v1/reviews/{review.pk}/").status_code == 200,
            own.get("/api/v1/reviews/").json()["count"] == 1,
        }

    act(teacher, review, "accept")
    assert sees() == {False}
    act(teacher, review, "release")
    assert sees() == {True}
    assert not {"votes", "changes"} & set(own.get(f"/api/v1/reviews/{review.pk}/").json())
    act(teacher, review, "reopen")
    assert sees() == {False}


def test_a_request_returns_a_released_take_to_the_queue_until_it_is_answered(act, browse, teacher, student, review):
    seen = act(teacher, review, "release").json()["changes"][-1]["id"]
    page = browse(student).post(f"/reviews/{review.pk}/request/", {"reason": "Bar 2 was right"}, follow=True)
    assert "You asked for another look" in page.text
    assert "already asked" in act(student, review, "request").text
    assert Review.objects.waiting().released().count() == 1

    assert act(teacher, review, "accept", seen=seen).status_code == 409
    screen = browse(teacher).get(review.get_absolute_url())
    assert "Bar 2 was right" in screen.text
    assert act(teacher, review, "accept", seen=screen.context["seen"]).json()["is_waiting"] is False
    assert "has had another look" in browse(student).get(review.take.get_absolute_url()).text


def test_a_student_can_ask_three_times(act, teacher, student, review):
    answers = []
    for _ in range(4):
        answers.append(act(student, review, "request").status_code)
        act(teacher, review, "accept")
    assert answers == [204, 204, 204, 400]


def test_only_the_classs_teachers_decide_and_only_the_singer_asks(act, teacher, student, classmate, outsider, review):
    act(teacher, review, "release")
    assert {act(user, review, "override", grade=100).status_code for user in (student, classmate, outsider)} == {404}
    assert {act(user, review, "request").status_code for user in (teacher, classmate)} == {404}


def test_a_spot_check_hides_the_machines_verdict_and_its_vote_keeps_its_chance(act, browse, teacher, review):
    Review.objects.update(spot_checks_json=[[4, "pitch", 0.2]])
    note = browse(teacher).get(review.get_absolute_url()).context["notes"][4]
    assert (note["status"], note["instead"], note["rows"][0]["words"]) == ("unsure", None, "Spot check")
    assert act(teacher, review, "vote", note=4, aspect="pitch", right=False).json()["grade"] == review.grade
    assert Vote.objects.values_list("chance", "error").get() == (0.2, 4.0)


def test_a_note_that_was_not_heard_can_be_given_its_marks(act, browse, teacher, attempt):
    review = attempt("...-....")
    for aspect in ("pitch", "onset", "offset"):
        answer = act(teacher, review, "vote", note=3, aspect=aspect, right=True).json()
    assert answer["grade"] == 100
    assert browse(teacher).get(review.get_absolute_url()).context["notes"][3]["status"] == "right"


def test_a_report_with_marks_and_no_notes_can_be_reviewed(act, browse, teacher, assignment, student):
    review = add_review(assignment, student, Report(marks=Marks(70, 80, 75)))
    assert (review.grade, review.is_confident) == (75, True)
    assert act(teacher, review, "vote", note=0, aspect="pitch", right=True).status_code == 400
    act(teacher, review, "comments", text="Good")
    assert act(teacher, review, "override", grade=80).json()["grade"] == 80
    assert "Accept and go on" in browse(teacher).get(review.get_absolute_url()).text


def test_decisions_outlive_the_teachers_account(act, browse, teacher, colleague, review):
    act(colleague, review, "vote", note=4, aspect="pitch", right=True)
    act(colleague, review, "comments", text="Lovely")
    colleague.delete()
    answer = act(teacher, review, "accept").json()
    assert (answer["grade"] > review.grade, answer["comments"][0]["author"]) == (True, None)
    assert "A former teacher" in browse(teacher).get(review.get_absolute_url()).text


def test_a_take_whose_recording_is_gone_keeps_its_review_and_is_not_marked_again(act, browse, teacher, review):
    assert not review.take.audio
    assert "no longer kept" in browse(teacher).get(review.get_absolute_url()).text
    assert "no longer kept" in act(teacher, review, "regrade").json()["detail"]
    assert browse(teacher).post("/api/v1/reviews/regrade-waiting/").json() == {"count": 0}
