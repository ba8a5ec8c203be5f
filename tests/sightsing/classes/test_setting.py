from datetime import UTC, datetime

import pytest
from django.core.files.base import ContentFile

from sightsing.exercises.library import add_exercise
from tests.sightsing.classes.work import hand_in, patch, post, words
from tests.sightsing.tunes import ABC


def submit(client, path, **changes):
    """The form as the page shows it, with these changes."""
    shown = {field.name: field.value() for field in client.get(path).context["form"]}
    return client.post(path, {name: value for name, value in shown.items() if value is not None} | changes)


def test_the_music_is_enough_to_set_an_assignment(teaching, singing, group, version):
    submit(teaching, f"/classes/{group.id}/assign/", music=version.id)
    assignment = group.assignments.get()
    assert (assignment.title, assignment.version, assignment.set_by.username) == ("Up and Down", version, "teacher")
    assert "Up and Down" in words(singing.get("/assignments/"))
    submit(teaching, f"/assignments/{assignment.id}/edit/", music="level-3")
    assignment.refresh_from_db()
    assert (assignment.title, assignment.version, assignment.level) == ("Sight-singing, level 3", None, 3)


def test_times_are_typed_and_shown_in_each_persons_zone(teaching, singing, student, group):
    teaching.cookies["time_zone"] = singing.cookies["time_zone"] = "America%2FNew_York"
    submit(teaching, f"/classes/{group.id}/assign/", music="level-1", due_at="2090-07-03T17:00")
    assert group.assignments.get().due_at == datetime(2090, 7, 3, 21, tzinfo=UTC)
    assert "Due Mon 3 Jul, 5 p.m." in words(singing.get("/assignments/"))
    singing.post("/account/", {"time_zone": "Asia/Tokyo"})
    assert "Due Tue 4 Jul, 6 a.m." in words(singing.get("/assignments/"))


@pytest.mark.parametrize("zone", ["", "../../etc", "Mars/Olympus", "%00"])
def test_a_time_zone_that_is_none_is_passed_over(singing, zone):
    singing.cookies["time_zone"] = zone
    assert "shown for UTC" in words(singing.get("/account/"))


@pytest.mark.parametrize(
    ("rules", "field"),
    [
        ({"due_at": "2020-01-01T09:00"}, "due_at"),
        ({"due_at": "9999-12-31T09:00"}, "due_at"),
        ({"pitch_weight": 0, "rhythm": "ignore"}, "pitch_weight"),
        ({"attempts_allowed": 0}, "attempts_allowed"),
        ({"tempo_bpm": 1000}, "tempo_bpm"),
        ({"strictness": "harsh"}, "strictness"),
        ({"scale": "stars"}, "scale"),
        ({"rhythm": "metronome", "metronome": "off"}, "metronome"),
        ({"rhythm": "metronome", "allows_uploads": True}, "allows_uploads"),
    ],
)
def test_the_form_and_the_api_refuse_the_same_rules_by_name(teaching, group, rules, field):
    page = submit(teaching, f"/classes/{group.id}/assign/", music="level-1", **rules)
    answer = post(teaching, "assignments", class_id=group.id, level=1, **rules)
    assert list(page.context["form"].errors) == list(answer.json()) == [field]
    assert page.status_code == answer.status_code == 400 and not group.assignments.exists()


def test_the_api_sets_and_changes_an_assignment(teaching, group, version):
    made = post(teaching, "assignments", class_id=group.id, exercise=version.exercise_id).json()
    assert (made["title"], made["exercise"], made["level"]) == ("Up and Down", str(version.exercise_id), None)
    assert patch(teaching, f"assignments/{made['id']}", level=2).status_code == 400
    changed = patch(teaching, f"assignments/{made['id']}", level=2, exercise=None, counts="last").json()
    assert (changed["exercise"], changed["level"], changed["counts"]) == (None, 2, "last")
    assert teaching.get("/api/v1/assignments/", {"class": group.id}).json()["count"] == 1
    assert teaching.get("/api/v1/assignments/", {"class": "x"}).status_code == 400


def test_only_ones_own_running_class_and_visible_exercises_can_be_used(teaching, client_of, outsider, group):
    private = add_exercise(outsider, ContentFile(ABC.encode(), "own.abc"))
    assert "exercise" in post(teaching, "assignments", class_id=group.id, exercise=private.exercise_id).json()
    assert "music" in submit(teaching, f"/classes/{group.id}/assign/", music=private.id).context["form"].errors
    assert "class_id" in post(client_of(outsider), "assignments", class_id=group.id, level=1).json()
    patch(teaching, f"classes/{group.id}", is_archived=True)
    assert "archived" in post(teaching, "assignments", class_id=group.id, level=1).text
    assert not group.assignments.exists()


def test_the_music_stays_once_it_has_been_sung(assign, teaching, student):
    assignment = assign()
    hand_in(assignment, student)
    assert "its music stays" in words(submit(teaching, f"/assignments/{assignment.id}/edit/", music="level-1"))
    assert "its music stays" in patch(teaching, f"assignments/{assignment.id}", level=1, exercise=None).text
    assert patch(teaching, f"assignments/{assignment.id}", title="Renamed").json()["title"] == "Renamed"


def test_a_new_assignment_is_marked_in_points_unless_the_teacher_chooses_otherwise(teaching, group):
    for title, rules in {"a": {}, "b": {"scale": ""}, "c": {"scale": "examiner"}}.items():
        submit(teaching, f"/classes/{group.id}/assign/", music="level-1", title=title, **rules)
    assert [each.policy.scale for each in group.assignments.order_by("title")] == ["points", "points", "examiner"]
    made = [post(teaching, "assignments", class_id=group.id, level=1, **sent) for sent in ({}, {"scale": "examiner"})]
    assert [each.json()["scale"] for each in made] == ["points", "examiner"]


def test_the_scale_stays_once_it_has_been_sung(assign, teaching, student):
    assignment = assign()
    form, route = f"/assignments/{assignment.id}/edit/", f"assignments/{assignment.id}"
    assert patch(teaching, route, scale="examiner").status_code == 200
    hand_in(assignment, student)
    assert "its scale stays" in words(submit(teaching, form, scale="points"))
    assert "its scale stays" in patch(teaching, route, scale="points").json()["scale"][0]
    assert [submit(teaching, form, **sent).status_code for sent in ({}, {"scale": ""})] == [302, 302]
    assert patch(teaching, route, title="Renamed").json()["scale"] == "examiner"
