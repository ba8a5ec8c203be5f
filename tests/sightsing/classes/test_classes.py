from datetime import UTC, datetime

import pytest
from django.contrib.auth import authenticate

from sightsing.accounts.models import User
from sightsing.classes.models import Class
from sightsing.exercises.models import Exercise
from tests.conftest import PASSWORD
from tests.sightsing.classes.work import hand_in, patch, post, room, words

NEWCOMER = {"first_name": "Ada", "username": "ada", "password1": PASSWORD, "password2": PASSWORD}


def test_a_newcomer_joins_by_code_with_no_email(client, group):
    response = client.post(f"/join/?code= {group.spaced_code.lower()}", NEWCOMER | {"role": "admin"}, follow=True)
    assert "Welcome to Choir" in words(response)
    assert group.students.get(username="ada").role == "student"


def test_a_student_with_an_account_joins_with_it_and_never_learns_the_code(client_of, add_user, group):
    client = client_of(add_user("other"))
    joined = post(client, "classes/join", code=group.join_code).json()
    assert (joined["students"], joined["join_code"], joined["teachers"]) == (3, "", [])


def test_a_teacher_does_not_become_a_student(client_of, outsider, group):
    client_of(outsider).post(f"/join/?code={group.join_code}")
    assert group.students.count() == 2


@pytest.mark.parametrize("shut", [{"is_joinable": False}, {"is_archived": True}, None])
def test_a_code_stops_working_when_it_is_shut_archived_or_changed(client, teaching, group, shut):
    patch(teaching, f"classes/{group.id}", **shut) if shut else teaching.post(f"/classes/{group.id}/code/")
    assert "No class is open with that code" in words(client.post(f"/join/?code={group.join_code}", NEWCOMER))
    assert not User.objects.filter(username="ada").exists()


def test_a_co_teacher_sees_the_takes_until_they_are_taken_off(assign, teaching, client_of, group, outsider, student):
    take = f"/takes/{hand_in(assign(), student).id}/"
    assert patch(teaching, f"classes/{group.id}", teachers=["teacher", "outsider"]).status_code == 200
    assert client_of(outsider).get(take).status_code == 200
    teaching.post(f"/classes/{group.id}/settings/", {"name": "Choir", "teachers": [outsider.id]})
    assert teaching.get(take).status_code == 404


def test_a_class_keeps_a_teacher_and_no_student_can_be_one(teaching, group, student):
    assert "at least one teacher" in words(teaching.post(f"/classes/{group.id}/settings/", {"name": "Choir"}))
    for teachers in ([], ["student"]):
        assert "teachers" in patch(teaching, f"classes/{group.id}", teachers=teachers).json()
    assert group.teachers.get().username == "teacher"


def test_a_copy_has_the_assignments_at_the_same_local_times_and_no_work(assign, teaching, teacher, group, student):
    teacher.time_zone = "Europe/London"
    teacher.save()
    winter = {"opens_at": datetime(2026, 1, 5, 9, tzinfo=UTC), "due_at": datetime(2026, 1, 12, 17, tzinfo=UTC)}
    hand_in(assign(**winter, strictness="strict", scale="examiner"), student)
    teaching.post(f"/classes/{group.id}/copy/", {"name": "Choir", "term": "Summer", "starts_on": "2026-06-01"})
    new = Class.objects.get(term="Summer")
    copied = new.assignments.get()
    assert (copied.due_at, copied.strictness) == (datetime(2026, 6, 8, 16, tzinfo=UTC), "strict")
    assert copied.scale == "examiner"
    assert new.join_code != group.join_code and new.teachers.get() == teacher
    assert not new.students.exists() and not copied.attempts.exists()
    assert group.assignments.get().due_at == winter["due_at"]
    again = post(teaching, f"classes/{group.id}/copy", name="Again", starts_on="2027-01-04", with_students=True)
    assert again.json()["students"] == 2


def test_only_what_nobody_has_sung_can_be_deleted(assign, teaching, singing, group, student):
    sung, unsung = assign(), assign(level=1, bars=4)
    hand_in(sung, student)
    tune = room(singing, unsung)["version"]
    for assignment in (sung, unsung):
        teaching.post(f"/assignments/{assignment.id}/delete/")
    assert group.assignments.get() == sung and not Exercise.objects.filter(id=tune.exercise_id).exists()
    assert "Archive it instead" in teaching.delete(f"/api/v1/classes/{group.id}/").text


def test_a_teacher_resets_a_password_and_the_old_session_ends(teaching, singing, group, student):
    response = teaching.post(f"/classes/{group.id}/students/{student.id}/password/")
    (slip,) = response.context["slips"]
    assert slip.password in response.text and "no-store" in response["Cache-Control"]
    assert authenticate(username="student", password=slip.password) == student
    assert singing.get("/assignments/").status_code == 302


def test_new_slips_leave_alone_whoever_has_signed_in(teaching, singing, group, classmate):
    assert [slip.user for slip in teaching.post(f"/classes/{group.id}/slips/").context["slips"]] == [classmate]
    assert singing.get("/assignments/").status_code == 200


def test_a_student_who_was_made_an_admin_is_out_of_their_teachers_hands(teaching, group, student):
    student.role = "admin"
    student.save()
    path = f"classes/{group.id}/students/{student.id}"
    assert teaching.post(f"/{path}/password/").status_code == post(teaching, f"{path}/password").status_code == 404
    assert teaching.post(f"/{path}/edit/").status_code == patch(teaching, path, email="a@b.test").status_code == 404
    teaching.post(f"/classes/{group.id}/slips/")
    assert authenticate(username="student", password=PASSWORD)


def test_a_removed_student_keeps_their_takes_and_gets_their_grades_back(assign, teaching, singing, group, student):
    assignment = assign()
    take = hand_in(assignment, student, grade=81)
    teaching.post(f"/classes/{group.id}/students/{student.id}/remove/")
    assert singing.get(assignment.get_absolute_url()).status_code == 404
    assert singing.get(take.get_absolute_url()).status_code == 200
    singing.post(f"/join/?code={group.join_code}")
    assert "student 81" in words(teaching.get(f"/classes/{group.id}/gradebook/"))
