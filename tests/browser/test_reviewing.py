"""The review screen, on takes with known verdicts."""

from dataclasses import replace

import pytest
from django.core.files.base import ContentFile
from playwright.sync_api import expect

from assessment.grading.learning_votes import Place
from assessment.grading.marks import marks_of
from sightsing.reviews import decisions
from sightsing.reviews.models import Comment, Review, Vote
from tests.sightsing.reviews.classroom import add_assignment, add_review, report_of
from tests.sightsing.tunes import as_file, sung

PLAYED_FROM = (
    "() => { const { played } = document.querySelector('#player audio'); return played.length && played.start(0) }"
)


@pytest.fixture
def reviews(transactional_db, teacher, version, student, classmate):
    """The student's has two doubts, and the classmate's has one and has lost its recording."""
    assignment = add_assignment(teacher, version, student, classmate, rhythm_weight=0)  # Makes every doubt pressing.
    made = [
        add_review(assignment, singer, report_of(signs, policy=assignment.policy))
        for singer, signs in [(student, "...!..!."), (classmate, "!.......")]
    ]
    made[0].take.playback.save("playback.wav", ContentFile(as_file(sung())))
    Review.objects.update(spot_checks_json=[])
    return made


def votes():
    return list(Vote.objects.values_list("note", "aspect", "right"))


def test_a_class_is_reviewed_by_keys_alone(open_page, teacher, reviews):
    page = open_page(teacher, hearing=sung(rate=48000))
    page.goto("/reviews/")
    page.get_by_role("link", name="Start reviewing").press("Enter")
    expect(page.locator("#note-title")).to_contain_text("Bar 1")
    page.keyboard.press("Space")
    assert page.wait_for_function(PLAYED_FROM).json_value() == pytest.approx(reviews[0].report.sung[2].onset, abs=0.1)

    page.keyboard.press("w")
    expect(page.locator("#note-title")).to_contain_text("Bar 2")
    for key in ("u", "r", "r", "Shift+Digit3"):
        page.keyboard.press(key)
    expect(page.locator(".note-button[data-note='6']")).to_have_attribute("data-status", "timing")
    assert votes() == [(3, "pitch", True), (6, "pitch", True), (6, "offset", False)]
    expect(page.locator("#standing")).to_contain_text(f"Grade {Review.objects.get(pk=reviews[0].pk).grade}.")

    page.keyboard.press("v")
    expect(page.locator("#dictate .clock")).to_have_text("0:01")
    page.keyboard.press("v")
    page.wait_for_function("() => document.querySelector('#comments audio')?.duration > 0.5")
    assert Comment.objects.get().note == 6

    page.keyboard.press("Enter")
    expect(page.get_by_text("The recording is no longer kept.")).to_be_visible()
    expect(page.locator("#note-title")).to_contain_text("Bar 1")
    for key in ("t", "g", "7", "5", "Enter", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_role("button", name="Release 2 grades")).to_be_visible()
    assert Review.objects.get(pk=reviews[1].pk).grade == 75


def test_neither_a_dropped_connection_nor_a_colleague_loses_a_vote(open_page, teacher, admin, reviews):
    page = open_page(teacher)
    page.goto(f"{reviews[0].get_absolute_url()}#listen")
    expect(page.locator(".note-button").first).to_be_visible()
    page.context.set_offline(True)
    page.keyboard.press("w")
    expect(page.get_by_text("The connection is down.")).to_be_visible()
    decisions.vote(reviews[0], admin, Place(6, "pitch"), True)
    page.context.set_offline(False)

    expect(page.get_by_text("admin voted right.", exact=True)).to_be_visible()
    assert votes() == [(6, "pitch", True), (3, "pitch", False)]


def test_voting_stops_where_the_doubts_no_longer_matter_and_one_key_goes_on(open_page, teacher, version, student):
    report = report_of("..!.....")
    first = replace(report.notes[0], offset=report.notes[2].pitch)
    notes = (first, *report.notes[1:])
    assignment = add_assignment(teacher, version, student, pitch_weight=85, rhythm_weight=15)
    report = replace(report, notes=notes, marks=marks_of(notes, report.sung, assignment.policy))
    add_review(assignment, student, report)
    Review.objects.update(spot_checks_json=[])
    page = open_page(teacher)
    page.goto("/reviews/next/")
    expect(page.locator("#chosen")).to_be_visible()
    page.keyboard.press("w")
    expect(page.locator("#standing")).to_contain_text("You can leave the 1 slight doubt.")
    expect(page.locator("#note-title")).to_contain_text("mi")
    for key in "nr":
        page.keyboard.press(key)
    expect(page.locator("#standing")).to_contain_text("No doubt could change it.")
    assert votes() == [(2, "pitch", False), (0, "offset", True)]


def test_a_note_that_was_hard_to_hear_is_one_question_and_the_count_follows(open_page, teacher, version, student):
    add_review(add_assignment(teacher, version, student), student, report_of("..~....."))
    Review.objects.update(spot_checks_json=[])
    page = open_page(teacher)
    page.goto("/reviews/next/")
    expect(page.locator(".ballot:visible")).to_contain_text("Was it sung, and in tune?")
    expect(page.locator("#counts")).to_contain_text("7 points out of 7 makes 100. 1 more note was hard to hear")
    page.keyboard.press("r")
    expect(page.locator("#counts")).to_contain_text("Pitch: 8 right, of 8 notes.")
    expect(page.locator(".ballot:visible h3")).to_have_text(["Pitch", "Start"])
    expect(page.locator("#questions-left")).to_have_text("0")
    page.keyboard.press("Shift+Digit1")
    expect(page.locator(".note-button[data-note='2']")).to_have_attribute("data-status", "wrong")
