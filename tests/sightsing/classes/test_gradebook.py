import csv
import io

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from openpyxl import load_workbook

from assessment.grading.learning_votes import Place
from sightsing.classes.models import Adjustment
from sightsing.classes.upkeep import add_class
from sightsing.reviews import decisions
from tests.sightsing.classes.work import days, hand_in, patch, room, words


def grades(client, group, student):
    rows = client.get(f"/api/v1/classes/{group.id}/gradebook/").json()["students"]
    return next(row for row in rows if row["student"]["id"] == str(student.id))


@pytest.mark.parametrize(
    ("rules", "marks", "grade", "is_late"),
    [
        ({"counts": "best"}, [(70, -5), (90, -4), (80, -3)], 90, False),
        ({"counts": "last"}, [(70, -5), (90, -4), (80, -3)], 80, False),
        ({"counts": "best"}, [(70, -5), (90, -1)], 90, True),
        ({"counts": "best"}, [(90, -5), (90, -1)], 90, False),
        ({"late_rule": "deduct", "late_points": 25}, [(70, -5), (90, -1)], 70, False),
        ({"late_rule": "deduct", "late_points": 10}, [(70, -5), (90, -1)], 80, True),
        ({"late_rule": "deduct", "late_points": 50}, [(30, -1)], 0, True),
    ],
)
def test_the_grade_follows_the_rules(assign, teaching, group, student, rules, marks, grade, is_late):
    assignment = assign(due_at=days(-2), **rules)
    for mark, when in marks:
        hand_in(assignment, student, grade=mark, at=days(when))
    (cell,) = grades(teaching, group, student)["grades"]
    assert (cell["status"], cell["grade"], cell["is_late"]) == ("graded", grade, is_late)


def test_a_later_due_time_forgives_what_was_late(assign, teaching, group, student):
    assignment = assign(due_at=days(-2), late_rule="deduct")
    hand_in(assignment, student, grade=90)
    assert grades(teaching, group, student)["average"] == 80
    patch(teaching, f"assignments/{assignment.id}/adjustments/{student.id}", due_at=days(1).isoformat())
    assert grades(teaching, group, student)["average"] == 90


@pytest.fixture
def term(assign, student, teacher):
    decisions.release(hand_in(assign(title="One", due_at=days(-5)), student, at=days(-6)).review, teacher)
    hand_in(assign(title="Two", due_at=days(-4)), student, grade=73)
    assign(title="Three", due_at=days(-3))
    excused = assign(title="Four", due_at=days(-2))
    hand_in(excused, student, grade=5)
    Adjustment.objects.create(assignment=excused, student=student, is_excused=True)
    assign(title="Five", due_at=days(2))
    assign(title="Unopened", opens_at=days(1))


def test_the_page_shows_late_missing_and_excused_work(term, teaching, group):
    page = words(teaching.get(f"/classes/{group.id}/gradebook/"))
    assert "student 87 1 missing 100 73 late, not released Missing Excused Not sung yet" in page
    assert "Class average 100 73 – – –" in page and "Unopened" not in page


def test_the_exports_hold_the_same_grades_and_open_in_excel(term, teaching, group, student):
    student.first_name, student.last_name = "Zoë", "李, Jr"
    student.save()
    response = teaching.get(f"/classes/{group.id}/gradebook.csv")
    assert response.content.startswith(b"\xef\xbb\xbfLast name,") and response.content.endswith(b"\r\n")
    header, _classmate, row = csv.reader(io.StringIO(response.content.decode("utf-8-sig")))
    assert row == ["李, Jr", "Zoë", "student", "100", "73", "Missing", "Excused", "", "87", "1", "1", header[4]]
    assert header[4] == f"Two ({days(-4).date()})"
    sheet = load_workbook(io.BytesIO(teaching.get(f"/api/v1/classes/{group.id}/export/?kind=xlsx").content)).active
    assert [cell.value for cell in sheet[3]][:9] == [
        "李, Jr",
        "Zoë",
        "student",
        100,
        73,
        "Missing",
        "Excused",
        None,
        87,
    ]


@pytest.mark.parametrize(
    "text", ["=1+1", "+1", "-1", "@A1", "\t=1", " \r\n=1", "＝1", "a;=1", 'a;"=1', "\x07=1", "<i>"]
)
def test_users_text_is_never_a_formula_or_markup(assign, teaching, group, student, text):
    student.first_name = student.last_name = group.name = text
    student.save()
    group.save()
    hand_in(assign(title=text, due_at=days(-1)), student)
    lines = teaching.get(f"/classes/{group.id}/gradebook.csv").content.decode("utf-8-sig").splitlines()
    for separator in ",;":
        cells = [cell for row in csv.reader(lines, delimiter=separator) for cell in row]
        assert not [cell for cell in cells if cell.strip().startswith(tuple("=+-@＝"))]
    sheet = load_workbook(io.BytesIO(teaching.get(f"/classes/{group.id}/gradebook.xlsx").content)).active
    assert {cell.data_type for row in sheet for cell in row} == {"s", "n"}
    assert "<i>" not in teaching.get(f"/classes/{group.id}/gradebook/").text


def test_the_heat_map_counts_each_student_once_in_any_key_and_follows_votes(
    assign, teaching, singing, teacher, student, classmate
):
    assignment = assign(counts="last")
    Adjustment.objects.create(assignment=assignment, student=student, voice="bass")
    hand_in(assignment, student, "....x..-", version=room(singing, assignment)["version"])
    hand_in(assignment, classmate, "xxxxxxxx")
    last = hand_in(assignment, classmate, ".?..x...")

    def heat():
        return teaching.get(f"/api/v1/assignments/{assignment.id}/heat-map/").json()

    assert (heat()["students"], [note["wrong"] for note in heat()["notes"]]) == (2, [0, 0, 0, 0, 2, 0, 0, 1])
    decisions.vote(last.review, teacher, Place(1, "pitch"), False)
    assert [note["pitch"] for note in heat()["notes"]] == [0, 1, 0, 0, 2, 0, 0, 0]
    assert "Bar 2, sol (G) 2 sharp" in words(teaching.get(assignment.get_absolute_url()))


def test_the_heat_map_has_no_fault_for_a_note_that_was_hard_to_hear_and_one_for_a_skip(assign, teaching, student):
    assignment = assign()
    hand_in(assignment, student, ".~_=....")
    notes = teaching.get(f"/api/v1/assignments/{assignment.id}/heat-map/").json()["notes"]
    assert [(note["wrong"], note["missed"], note["rhythm"]) for note in notes[1:4]] == [(0, 0, 0), (1, 1, 0), (0, 0, 0)]


def test_where_each_has_their_own_tune_the_class_is_summed_up_by_skill(assign, teaching, singing, student):
    assignment = assign(level=1, bars=4)
    tune = room(singing, assignment)["version"]
    hand_in(assignment, student, "x" * len(tune.melody.notes), version=tune)
    heat = teaching.get(f"/api/v1/assignments/{assignment.id}/heat-map/").json()
    degrees = [skill for skill in heat["skills"] if skill["skill"].startswith("degree")]
    assert heat["notes"] == [] and sum(s["judged"] - s["right"] for s in degrees) == len(tune.melody.notes)
    assert teaching.get(assignment.get_absolute_url()).status_code == 200


def test_a_students_progress_has_held_marks_and_no_free_practice(assign, teaching, group, student):
    take = hand_in(assign(marks_shown="on_release"), student, grade=64)
    hand_in(assign(), student, grade=10).attempt.delete()
    progress = teaching.get(f"/api/v1/classes/{group.id}/students/{student.id}/progress/").json()
    assert [(each["take"], each["overall"]) for each in progress["takes"]] == [(str(take.id), 64)]


def test_lists_use_as_many_queries_however_long_they_are(
    assign, add_user, client_of, teaching, singing, group, teacher, student, admin
):
    first = assign(due_at=days(-1))
    hand_in(first, student)
    assign()
    of_class = ["", "students/", "gradebook/", f"students/{student.id}/", "gradebook.csv", "settings/", "assign/"]
    in_api = [f"classes/{group.id}/{part}" for part in ("students/", "gradebook/", f"students/{student.id}/progress/")]
    in_api += ["classes/", "assignments/", f"assignments/{first.id}/standings/", f"assignments/{first.id}/heat-map/"]
    visits = [
        *((teaching, f"/classes/{group.id}/{part}") for part in of_class),
        *((teaching, f"/api/v1/{part}") for part in in_api),
        *((teaching, path) for path in ("/classes/", first.get_absolute_url())),
        *((singing, path) for path in ("/assignments/", "/api/v1/assignments/", "/api/v1/classes/", "/takes/")),
        *((singing, path) for path in ("/progress/", first.get_absolute_url())),
        *((client_of(admin), path) for path in ("/people/", "/people/?role=student", "/api/v1/people/")),
    ]

    def queries(client, path):
        with CaptureQueriesContext(connection) as made:
            assert client.get(path).status_code == 200, path
        return path, len(made)

    before = [queries(*visit) for visit in visits]
    for number in range(3):
        group.students.add(newcomer := add_user(f"new{number}"))
        add_class(teacher, name=f"Class {number}", teachers=[add_user(f"co{number}", "teacher")]).students.add(student)
        Adjustment.objects.create(assignment=first, student=newcomer, extra_attempts=1)
        for assignment, singer in [(first, newcomer), (first, student), (assign(), student)]:
            decisions.release(hand_in(assignment, singer, ".x......").review, teacher)
    assert [queries(*visit) for visit in visits] == before
