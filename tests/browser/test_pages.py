from itertools import combinations

import pytest
from django.core.files.base import ContentFile
from playwright.sync_api import expect

from assessment.report import Report
from assessment.synthesis import sing
from sightsing.classes.models import MarksShown
from sightsing.exercises.library import add_exercise
from sightsing.takes.models import State, Take
from tests.browser.accessibility import check, needs_axe
from tests.browser.singing import ONE_WRONG, PHONE, badges
from tests.sightsing.practice.marking import add_marked
from tests.sightsing.reviews.classroom import add_assignment, add_review, report_of
from tests.sightsing.tunes import WRONG_NOTE, as_file


@pytest.fixture
def graded(add_take, visit, student):
    take = add_take()
    visit(student).finished(take.id)
    return Take.objects.get(id=take.id)


@needs_axe
def test_a_new_singers_pages_fit_the_screen_and_pass_axe(open_page, student, version):
    page = open_page(student)
    for path in ["/", "/?q=nothing", "/takes/", "/progress/", "/practice/set-up/", "/nowhere/"]:
        page.goto(path)
        check(page)
    page.goto(version.exercise.get_absolute_url())
    check(page)
    page.get_by_label("Tempo").fill("50")
    page.get_by_role("button", name="Just practise").click()
    expect(page.get_by_text("Not recorded")).to_be_visible()
    check(page)


@needs_axe
def test_the_pages_of_takes_fit_the_screen_and_pass_axe(open_page, student, teacher, graded):
    version = graded.version
    silent, every_sign = add_marked(student, version), add_marked(student, version, "..x?t..-")
    unheard = Report(problem="No singing heard.").to_json()
    Take.objects.filter(id=silent.id).update(state=State.UNUSABLE, report_json=unheard, overall=None)
    assignment = add_assignment(teacher, version, student, marks_shown=MarksShown.ON_RELEASE)
    held = add_review(assignment, student, graded.report).take
    in_points = add_review(add_assignment(teacher, version, student), student, report_of(".nx?_~=.")).take
    page = open_page(student)
    for path in ["/takes/", "/progress/", *(take.get_absolute_url() for take in (silent, held, every_sign, in_points))]:
        page.goto(path)
        check(page)
    page.goto(graded.get_absolute_url())
    check(page, then=lambda: page.locator(".note-button[data-status=wrong]").click())


def test_a_chosen_tempo_is_counted_as_in_the_score_and_kept_for_the_next_try(open_page, student, admin):
    add_exercise(admin, ContentFile(b"X:1\nT:Jig\nM:6/8\nL:1/8\nQ:3/8=60\nK:C\nCDE G3|]\n", "jig.abc"))
    page = open_page(student)
    page.get_by_role("link", name="Jig").click()
    expect(page.locator("#tempo-mark")).to_have_text("♩. = 60")
    page.get_by_label("Tempo").fill("75")
    page.get_by_role("button", name="First note").click()
    page.get_by_role("link", name="All exercises").click()
    page.get_by_role("link", name="Jig").click()
    expect(page.locator("#tempo-mark")).to_have_text("♩. = 50")


def test_a_take_whose_recording_has_expired_keeps_its_marks_and_plays_the_right_note(open_page, student, version):
    page = open_page(student)
    page.goto(add_marked(student, version, "....x...").get_absolute_url())
    expect(page.get_by_text("The recording is no longer kept")).to_be_visible()
    expect(page.get_by_role("button", name="Play the take")).to_have_count(0)
    wrong = page.locator(".note-button[data-status=wrong]")
    assert wrong.evaluate("note => (note.click(), document.querySelector('#note-detail').dataset.hearing)") == "right"


def test_quick_tied_and_repeated_notes_each_get_a_badge_of_their_own(open_page, student, admin, visit):
    abc = "X:1\nT:Round\nM:2/4\nL:1/8\nQ:1/4=70\nK:G\nD|:G/A/B/c/ d2-|dB G2:|A2 F2|G3|]\n"
    version = add_exercise(admin, ContentFile(abc.encode(), "round.abc"))
    take_id = visit(student).upload_take(version.exercise_id, as_file(sing(version.melody)))
    page = open_page(student, **PHONE)
    page.goto(f"/takes/{take_id}/")
    assert len(badges(page)) == len(version.melody.notes) == 18
    boxes = [button.bounding_box() for button in page.locator(".note-button").all()]
    assert all(abs(a["x"] - b["x"]) > 23 or abs(a["y"] - b["y"]) > 23 for a, b in combinations(boxes, 2))
    expect(page.locator(".note:not([data-status])")).to_have_count(0)


def test_the_notes_are_one_tab_stop_and_are_walked_with_the_arrows(open_page, student, graded):
    page = open_page(student)
    page.goto(graded.get_absolute_url())
    badges(page)
    page.get_by_role("button", name="Next exercise").focus()
    for key in ["Tab", *["ArrowRight"] * WRONG_NOTE]:
        page.keyboard.press(key)
    expect(page.get_by_role("button", name="Bar 2: sol (G). Wrong pitch. Pitch: A tone too high")).to_be_focused()
    expect(page.locator("#note-detail")).to_be_visible()
    page.keyboard.press("Escape")
    expect(page.locator("#note-detail")).to_be_hidden()
    page.keyboard.press("Tab")
    expect(page.get_by_text("What you sang, as notation")).to_be_focused()


def test_on_a_phone_a_tap_explains_a_note_and_turning_it_keeps_the_marks(open_page, student, graded):
    page = open_page(student, **PHONE)
    page.goto(graded.get_absolute_url())
    page.locator(".note-button[data-status=wrong]").tap()
    expect(page.locator("#note-detail")).to_contain_text("A tone too high")
    expect(page.locator("#note-detail")).to_be_in_viewport(ratio=1)

    upright = page.locator(".staff-row").first.element_handle()
    page.set_viewport_size({"width": 740, "height": 360})
    upright.wait_for_element_state("hidden")
    assert badges(page) == ONE_WRONG
    expect(page.locator(".sung-curve")).to_have_count(len(ONE_WRONG))
