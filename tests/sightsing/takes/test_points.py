"""The result page, for a child who checks the marks by counting."""

import re

import pytest

from sightsing.reviews import decisions
from tests.sightsing.classes.work import hand_in, words
from tests.sightsing.practice.marking import add_tune


@pytest.fixture
def result(client_of, group, admin, student):
    """The page for a take of 14 notes, with the signs of `report_of`."""
    version = add_tune(admin, "CDEF|GAGF|EDEF|D2C2")

    def result(signs, **rules):
        assignment = group.assignments.create(title="Week 1", version=version, **rules)
        return client_of(student).get(hand_in(assignment, student, signs).get_absolute_url())

    return result


def test_the_words_the_dots_and_the_notes_all_give_the_mark(result):
    page = result("..n...x...x...")
    for sentence in (
        "Pitch: 11 right and 1 near miss, of 14 notes.",
        "Rhythm: 14 right, of 14 notes.",
        "11½ points out of 14 makes 82.",
        "Overall: 70% of 82 (pitch) + 30% of 100 (rhythm) makes 87.",
    ):
        assert sentence in words(page)
    dots = re.findall(r'data-result="(\w+)"', page.text.split('class="pips"')[1])
    assert dots == [note.status for note in page.context["feedback"].notes]
    assert [dots.count(each) for each in ("right", "near", "wrong")] == [11, 1, 2]


def test_a_note_that_was_hard_to_hear_is_not_called_missed_and_a_skip_is_one_fault(result):
    page = result(".~.=._.?.nn...")
    for sentence in (
        "Pitch: 8 right, 2 near misses and 1 not sure, of 12 notes.",
        "2 more notes were hard to hear, so they are not counted.",
        "Rhythm: 11 right and 1 not sure, of 12 notes.",
    ):
        assert sentence in words(page)
    unclear, run_together, skipped = page.context["feedback"].notes[1:6:2]
    assert [(note.status, [line.words for line in note.lines]) for note in (unclear, run_together, skipped)] == [
        ("unclear", ["Not sure"]),
        ("unclear", ["Not sure", "Not sure"]),
        ("missed", ["Not heard"]),
    ]


def test_a_grade_that_the_teacher_set_is_told_apart_from_the_sum(result, client_of, teacher, student):
    take = result("x" * 7 + "." * 7).context["take"]
    decisions.release(decisions.override(take.review, teacher, 70), teacher)
    assert "makes 65. Your teacher made it 70." in words(client_of(student).get(take.get_absolute_url()))


def test_rhythm_that_is_not_marked_is_not_counted(result):
    text = words(result("nxxxxxxxxxxxxx", rhythm="ignore"))
    assert "½ point out of 14 makes 4." in text and "Overall: 100% of 4 (pitch) makes 4." in text
    assert "Rhythm:" not in text


def test_the_examiner_scale_has_no_points_to_count(result):
    text = words(result("..n...x...~...", scale="examiner"))
    assert "11 of 13 notes were in tune. 1 more note was hard to hear" in text and "examiner scale" in text
    assert "Near miss" not in text and "Count your points" not in text


@pytest.mark.parametrize("scale", ["points", "examiner"])
def test_the_same_singing_gets_the_same_praise_on_either_scale(result, scale):
    takes = ["x" * wrong + "." * (14 - wrong) for wrong in (0, 4, 7)]
    assert [result(signs, scale=scale).context["feedback"].headline for signs in takes] == [
        "Beautifully sung",
        "You are getting there",
        "A tricky one. Try it slower",
    ]
