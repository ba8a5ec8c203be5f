"""The end of a recording, as a singer meets it. tests/frontend/test_ending.py has the many ways of getting there."""

from dataclasses import replace

from assessment.synthesis import sing
from sightsing.takes.models import Take
from tests.browser.singing import LEAD_S, PHONE, badges, start
from tests.sightsing.tunes import NOTES, melody

THINKING_BEATS = 8  # 7.2 s, at two thirds of the tempo.
# The countdown is up for two seconds, which a busy machine could poll past, so the page keeps each change itself.
WITNESS = """addEventListener("DOMContentLoaded", () => {
  const [root, seen] = [document.querySelector("#countdown"), []];
  if (root) new MutationObserver(() => {
    const [panel, spoken] = root.children;
    seen.push([panel.checkVisibility() ? panel.innerText : "", spoken.textContent, root.closest("form").dataset.phase]);
    sessionStorage.seen = JSON.stringify(seen);
  }).observe(root, { subtree: true, childList: true });
})"""


def test_a_slow_singer_who_stops_to_think_cancels_the_countdown_and_is_heard_to_the_end(open_page, student, version):
    notes = [replace(note, beat=note.beat + THINKING_BEATS * (note.beat >= 4)) for note in melody().notes]
    slow = sing(replace(melody(), notes=tuple(notes)), tempo_bpm=melody().tempo_bpm * 2 / 3, lead_s=LEAD_S)
    page = open_page(student, hearing=slow, script=WITNESS, **PHONE)
    start(page)

    statuses = badges(page)
    assert len(statuses) == NOTES
    assert set(statuses) <= {"right", "timing"}
    assert Take.objects.get().chunk_count / 10 < slow.duration_s + 5
    *counting, last = page.evaluate("JSON.parse(sessionStorage.seen)")
    assert " ".join(counting[-1][0].split()).startswith("Still listening Sing on, or press Done. Stops in ")
    assert {spoken for _, spoken, _ in counting} == {"Still listening. Sing on, or it stops in ten seconds."}
    assert last == ["", "", "singing"]
