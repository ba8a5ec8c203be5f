"""Good singers get good marks through the browser: on words, legato, and beside a neighbour."""

import pytest
from django.core.files.base import ContentFile
from playwright.sync_api import expect

from assessment.audio import read_audio
from assessment.policy import Policy
from sightsing.exercises.library import add_exercise
from sightsing.takes.models import Take
from tests.assessment.sounds import DATA, needs_data
from tests.browser.singing import after_the_count_in, badges, start

pytestmark = needs_data


@pytest.fixture
def sing_through(open_page, student, admin):
    """Publishes a score, and opens its page with a voice as the microphone."""

    def sing_through(score, voice):
        version = add_exercise(admin, ContentFile(score.read_bytes(), score.name))
        page = open_page(student, hearing=after_the_count_in(voice))
        start(page, version.title)
        return page

    return sing_through


@pytest.mark.parametrize(
    ("score", "recording"),
    [("pjs/dev/pjs063.mid", "pjs/dev/pjs063.flac"), ("vocalset/dev/scale.mid", "vocalset/dev/f5_a.flac")],
    ids=["words", "legato"],
)
def test_a_right_take_gets_a_good_mark(sing_through, score, recording):
    statuses = badges(sing_through(DATA / score, read_audio(DATA / recording)))
    assert sum(status in ("wrong", "missed") for status in statuses) <= 1
    assert Take.objects.get().report.marks.overall >= 90


def test_a_neighbour_is_told_of_and_costs_few_points(sing_through, engine):
    from assessment.evaluation._datasets import room
    from assessment.evaluation._planting import with_a_neighbour

    folder = DATA / "ssvd/dev"
    voice, other = (read_audio(folder / name) for name in ("7784.mp3", "101550.mp3"))
    page = sing_through(
        folder / "scores/poem-chorus.musicxml", with_a_neighbour(voice, other, room(DATA, "seminar-room"))
    )
    badges(page)
    expect(page.get_by_text("Someone else could be heard singing")).to_be_visible()
    take = Take.objects.get()
    alone = engine.assess(take.version.melody, voice, Policy(scale="points"))
    assert take.report.marks.overall == pytest.approx(alone.marks.overall, abs=5)
