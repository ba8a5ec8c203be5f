"""What a singer does on the pages."""

from dataclasses import replace

import numpy as np
from playwright.sync_api import expect

from sightsing.takes.models import Take
from tests.sightsing.tunes import NOTES, WRONG_NOTE
from tests.sightsing.visitors import eventually

PLAIN_HTTP_HOST = "school.test"
PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}
LEAD_S = 6.0
"""The fake microphone plays from when it is opened, so a voice must wait out the starting pitch and the count-in."""
ONE_WRONG = ["wrong" if index == WRONG_NOTE else "right" for index in range(NOTES)]


def after_the_count_in(voice):
    return replace(voice, samples=np.pad(voice.samples, (int(LEAD_S * voice.rate), 0)))


def start(page, title="Up and Down"):
    page.get_by_role("link", name=title).click()
    expect(page.locator(".staff-row").first).to_be_visible()
    page.get_by_role("button", name="Start singing").click()


def until_stored(page, chunks):
    def look():
        page.wait_for_timeout(50)  # Lets Playwright run its handlers.
        return Take.objects.filter(chunk_count__gte=chunks).first()

    return eventually(look)


def badges(page):
    """Each note's status, in the melody's order, once the result is drawn."""
    expect(page.locator(".note-button").first).to_be_visible()
    return page.locator(".note-button").evaluate_all(
        "all => all.sort((a, b) => a.dataset.note - b.dataset.note).map(button => button.dataset.status)"
    )
