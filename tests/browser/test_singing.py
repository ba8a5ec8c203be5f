import csv
from dataclasses import replace
from pathlib import Path

import pytest
from django.core.files.base import ContentFile
from playwright.sync_api import expect

from assessment.audio import read_audio
from sightsing.exercises.library import add_exercise
from sightsing.exercises.models import ExerciseVersion
from sightsing.takes.models import Take
from tests.browser.singing import LEAD_S, ONE_WRONG, after_the_count_in, badges, start
from tests.sightsing.tunes import WRONG_NOTE, as_file, melody, sung

SSVD = Path(__file__).resolve().parents[3] / "shared/data/ssvd/dev"
REAL_TAKE = "102351.mp3"


def test_a_student_sings_and_only_the_wrong_note_is_marked_wrong(open_page, student, version):
    page = open_page(student, hearing=sung(wrong=True, rate=48000, lead_s=LEAD_S))
    start(page)
    page.wait_for_function("() => /^[C-G]/.test(document.querySelector('#live-note').textContent)")

    assert badges(page) == ONE_WRONG
    wrong = page.locator(f"#{melody().notes[WRONG_NOTE].ids[0]}")
    right = page.locator(f"#{melody().notes[0].ids[0]}")
    colour = "note => getComputedStyle(note.querySelector('.notehead use')).fill"
    assert wrong.evaluate(colour) != right.evaluate(colour)
    page.locator(".note-button[data-status=wrong]").hover()
    expect(page.locator("#note-detail")).to_contain_text("A tone too high")
    expect(page.locator("#note-detail")).to_contain_text("% sure")

    take = Take.objects.get()
    assert take.policy.beat_zero_s == pytest.approx(0.3 + 4 * 0.6)
    assert not take.voice_processing


@pytest.mark.skipif(not SSVD.exists(), reason="The SSVD recordings are not beside the checkout.")
def test_real_singing_is_marked_wrong_where_the_score_was_changed(open_page, student, admin):
    with (SSVD / "takes.csv").open() as file:
        score = SSVD / next(row["score"] for row in csv.DictReader(file) if row["audio"] == REAL_TAKE)
    version = add_exercise(admin, ContentFile(score.read_bytes(), score.name))
    notes, changed = list(version.melody.notes), 5
    notes[changed] = replace(notes[changed], pitch=notes[changed].pitch + 3)
    ExerciseVersion.objects.update(melody_json=replace(version.melody, notes=tuple(notes)).to_json())

    page = open_page(student, hearing=after_the_count_in(read_audio(SSVD / REAL_TAKE)))
    start(page, version.title)

    statuses = badges(page)
    assert statuses.pop(changed) == "wrong"
    assert sum(status in ("right", "timing") for status in statuses) >= 0.75 * len(statuses)


def test_an_upload_is_marked_and_plays_back_while_the_score_follows(open_page, student, version):
    page = open_page(student)
    page.get_by_role("link", name="Up and Down").click()
    page.get_by_text("Upload a recording instead").click()
    for content in (b"not sound", as_file(sung(wrong=True), "MP3")):
        page.get_by_label("Your recording").set_input_files({"name": "a.mp3", "mimeType": "", "buffer": content})
        page.get_by_role("button", name="Upload and mark").click()
        if content == b"not sound":
            expect(page.locator(".errorlist")).to_be_visible()
    assert badges(page) == ONE_WRONG

    page.get_by_role("button", name="Play the take").click()
    page.wait_for_function("""() => {
        const cursor = document.querySelector(".score-cursor");
        return cursor?.style.left === document.querySelector("[data-note='7']").style.left;
    }""")
    page.wait_for_function("() => document.querySelector('audio').ended")
    expect(page.locator(".score-cursor")).to_have_count(0)
