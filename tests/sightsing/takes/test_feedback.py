from dataclasses import replace

import pytest

from assessment.remarks import Remark
from assessment.report import Curve, Marks, NoteReport, Report, SungNote, Verdict
from scores.melody import Melody, Note
from sightsing.takes.feedback import feedback_on
from sightsing.takes.models import Take
from sightsing.takes.note_feedback import describe_notes

RIGHT = Verdict("correct", 0.999, 0.0, 0.999)
UNSURE = Verdict("undetermined", 0.6, 0.5, 0.4)
LATE = Verdict("incorrect", 0.9, 0.3, 0.1)
FLAT = Verdict("incorrect", 0.97, -1.04, 0.03)
MARKS = Marks(80, 80, 80)


def describe(judged, marks=MARKS):
    melody = Melody((Note(69, 0, 1, bar=3, name="A4"),))
    curve = Curve(0.1, (None, 56.0, None, 57.0, 60.0))
    return describe_notes(melody, Report(marks=marks, sung=(SungNote(0.1, 0.4, 55.96),), notes=(judged,), curve=curve))[
        0
    ]


@pytest.mark.parametrize(
    ("judged", "status"),
    [
        (NoteReport(0, RIGHT, RIGHT, RIGHT), "right"),
        (NoteReport(0, RIGHT, UNSURE, RIGHT), "right"),
        (NoteReport(0, RIGHT, LATE, RIGHT), "timing"),
        (NoteReport(0, FLAT, LATE, RIGHT), "wrong"),
        (NoteReport(0, UNSURE, RIGHT, RIGHT), "unsure"),
        (NoteReport(None, FLAT, LATE, LATE), "missed"),
        (NoteReport(None, UNSURE, UNSURE, UNSURE), "unsure"),
    ],
)
def test_a_notes_badge_tells_the_most_important_thing(judged, status):
    assert describe(judged).status == status


def test_a_wrong_note_is_put_in_words_and_never_claimed_as_certain():
    note = describe(NoteReport(0, FLAT, LATE, RIGHT))
    assert note.title == "Bar 3: la (A)"
    assert [(line.words, line.numbers) for line in note.lines] == [
        ("A semitone flat", "-104 cents · 97% sure"),
        ("Late", "+0.30 s · 90% sure"),
        ("Well held", "+0.00 s · 99% sure"),
    ]


def test_an_octave_leap_that_was_not_sung_is_named():
    note = describe(NoteReport(0, replace(FLAT, deviation=-11.8), RIGHT, RIGHT))
    assert (note.status, note.lines[0].words) == ("wrong", "An octave too low")
    assert (note.instead.words, note.instead.steps) == ("It sounded like a lower la (A)", -7)


def test_the_curve_is_measured_from_the_right_note_in_the_singers_octave():
    assert describe(NoteReport(0, FLAT, RIGHT, RIGHT)).curve == (-1.0, None, 0.0)


def test_timing_is_not_mentioned_where_rhythm_was_not_marked():
    note = describe(NoteReport(0, RIGHT, LATE, LATE), replace(MARKS, rhythm=None))
    assert (note.status, [line.aspect for line in note.lines]) == ("right", ["Pitch"])


def test_a_remark_from_another_release_is_shown_in_its_stored_words(db):
    report = Report(problem="Too windy.", problem_code="wind", warnings=(Remark("gone", "100% odd."),))
    feedback = feedback_on(Take(report_json=report.to_json()))
    assert (feedback.problem, feedback.warnings) == ("Too windy.", ("100% odd.",))
