import pytest

from assessment.grading.learning_votes import Place, after_votes
from scores.reading import read_score
from scores.skills import SKILLS, skill_label
from scores.voices import VOICES
from sightsing.practice.levels import level_after
from sightsing.practice.progress import progress_of
from sightsing.practice.skills import Accuracy, accuracies, weakest_first
from sightsing.practice.tailoring import move_to_voice
from sightsing.takes.models import Take
from tests.sightsing.practice.marking import abc_of, add_marked, add_tune, report_of
from tests.sightsing.reviews import classroom


def tally(notes, verdicts, **report):
    melody = read_score(abc_of(notes), name="tune.abc").melody
    found = accuracies([(melody, report_of(melody, verdicts, **report))])
    return {each.skill: (each.right, each.judged) for each in found}


def test_a_note_counts_for_its_degree_its_rhythm_and_the_interval_into_it():
    assert tally("CGG2", "tx.") == {
        "interval:P5-up": (0, 1),  # The repeated note is not here, because it was sung from a wrong one.
        "degree:1": (1, 1),
        "degree:5": (1, 2),
        "rhythm:beat": (1, 2),
        "rhythm:held": (1, 1),
    }


def test_doubts_unsung_notes_and_unmarked_rhythm_count_neither_way():
    assert tally("CDEF", ".?--", timed=False) == {"degree:1": (1, 1)}


def test_a_note_that_was_hard_to_hear_counts_only_once_a_teacher_has_voted():
    melody, report = read_score(abc_of("CDDC"), name="tune.abc").melody, classroom.report_of(".~=_")
    voted = after_votes(report, classroom.POLICY, {Place(1, "pitch"): False})
    before, after = ({a.skill: (a.right, a.judged) for a in accuracies([(melody, each)])} for each in (report, voted))
    assert before == {"degree:1": (1, 1), "rhythm:beat": (1, 1)}
    assert after == before | {"degree:2": (0, 1), "interval:M2-up": (0, 1)}


def test_the_weakest_skill_is_one_with_enough_evidence_against_it():
    unlucky, weak = Accuracy("degree:2", 2, 4), Accuracy("degree:4", 22, 40)
    found = [Accuracy("degree:1", 0, 1), unlucky, Accuracy("degree:3", 19, 20), weak]
    assert weakest_first(found) == (weak, unlucky)


def test_every_skill_has_a_name_of_its_own():
    assert len({skill_label(skill) for skill in SKILLS}) == len(SKILLS)


@pytest.mark.parametrize(
    ("readings", "level"),
    [
        ([], 1),
        ([(1, 90), (1, 90)], 2),
        ([(1, 90), (1, 70), (1, 90)], 1),
        ([(7, 75)], 4),
        ([(7, 75), (7, 75), (7, 75)], 7),
        ([(7, 75), (8, 10), (8, 10), (1, 100), (1, 100)], 4),
        ([(7, 75), (4, 50), (3, 50)], 3),
        ([(1, 0), (1, 0)], 1),
        ([(8, 99)] * 6, 8),
    ],
)
def test_the_level_follows_first_tries(readings, level):
    assert level_after(readings) == level


@pytest.mark.parametrize(("scale", "level"), [("examiner", 2), ("points", 1)])
def test_a_level_takes_a_higher_mark_in_points(student, admin, scale, level):
    for notes in ("CDEF|G4", "GFED|C4"):
        add_marked(student, add_tune(admin, notes), overall=87, scale=scale)
    assert progress_of(student, Take.objects.all()).level == level


def test_a_change_of_scale_is_not_shown_as_progress(client_of, student, version):
    for mark, scale in [(49, "examiner"), (49, "examiner"), (79, "points"), (79, "points")]:
        add_marked(student, version, overall=mark, scale=scale)
    page = client_of(student).get("/progress/")
    progress = page.context["progress"]
    assert [dot.marks.overall for dot in progress.timeline.dots] == [49, 49, 79, 79]
    assert (progress.average, progress.timeline.trends["pitch"]) == (79, [(62.5, 21, 87.5, 21)])
    assert "leave out the hollow dots" in page.text


def test_singing_one_tune_again_and_again_is_not_sight_singing(student, admin):
    first, second = add_tune(admin, "CDEF|G4"), add_tune(admin, "GFED|C4")
    for version in (first, first, move_to_voice(student, first, VOICES["bass"], "")):
        add_marked(student, version, overall=95)
    assert progress_of(student, Take.objects.all()).level == 1
    add_marked(student, second, overall=95)
    assert progress_of(student, Take.objects.all()).level == 2


def test_progress_holds_only_the_singers_own_among_the_takes_given(student, classmate, version):
    takes = [add_marked(student, version, overall=mark) for mark in (40, 60, 100)]
    add_marked(classmate, version, overall=1)
    progress = progress_of(student, Take.objects.exclude(id=takes[-1].id))
    assert [(dot.marks.overall, dot.y) for dot in progress.timeline.dots] == [(40, 60), (60, 40)]
    assert progress.timeline.trends["pitch"] == [(25, 60, 75, 50)]
    assert (progress.count, progress.average) == (2, 50)


def test_the_page_shows_titles_as_text_and_nothing_to_an_outsider(client, student, outsider, admin):
    add_marked(student, add_tune(admin, "CGCG|CGCG", title="<b>Fifths</b>"), ".x.x .x.x")
    client.force_login(student)
    page = client.get("/progress/").text
    assert "&lt;b&gt;Fifths" in page
    assert "<b>Fifths" not in page
    assert "work on is: <b>Perfect 5th up</b>" in page
    client.force_login(outsider)
    page = client.get("/progress/").text
    assert "Fifths" not in page
    assert "No marked takes yet" in page
