"""Chromium, with a sound file as its microphone."""

import os
import shutil
from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.singing import PLAIN_HTTP_HOST
from tests.conftest import PASSWORD
from tests.sightsing.tunes import as_file
from tests.sightsing.visitors import PATIENCE_S

_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--no-proxy-server"]
_REPORT_VIOLATIONS = (
    "addEventListener('securitypolicyviolation', e => reportError(new Error('CSP: ' + e.violatedDirective)))"
)


@pytest.fixture(scope="session")
def chromium():
    found = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if found is None:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("Browser tests need Chromium on the PATH: apt-get install chromium")
    return found


@pytest.fixture
def open_page(chromium, site, tmp_path, monkeypatch):
    """Opens a page signed in as a user. Any script error or breach of the content policy then fails the test.

    `hearing` is the Audio that the microphone plays once it is opened. `script` runs before each page's own.
    Other keywords are Playwright's, such as `viewport`.
    """
    errors = []
    expect.set_options(timeout=PATIENCE_S * 1000)

    def open_page(user, *, hearing=None, allowed=True, script="", base_url=site, **options):
        flags = [*_QUIET, f"--host-resolver-rules=MAP {PLAIN_HTTP_HOST} 127.0.0.1"]
        flags.append("--use-fake-ui-for-media-stream" if allowed else "--use-fake-ui-for-media-stream=deny")
        flags.append("--use-fake-device-for-media-stream")
        if hearing is not None:
            # Once its file ends, the fake microphone repeats the last moment, so that moment must be silent.
            then_silence = replace(hearing, samples=np.pad(hearing.samples, (0, hearing.rate)))
            (tmp_path / "microphone.wav").write_bytes(as_file(then_silence))
            flags.append(f"--use-file-for-fake-audio-capture={tmp_path / 'microphone.wav'}%noloop")
        page = playwright.chromium.launch(executable_path=chromium, args=flags).new_page(base_url=base_url, **options)
        page.set_default_timeout(PATIENCE_S * 1000)
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.add_init_script(_REPORT_VIOLATIONS)
        page.add_init_script(script)
        page.goto("/")
        if user:
            page.get_by_label("Username").fill(user.username)
            page.get_by_label("Password").fill(PASSWORD)
            page.get_by_role("button", name="Sign in").click()
            page.wait_for_url("/")
        return page

    # Playwright keeps an event loop on this thread, which Django would take for async code.
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
    with sync_playwright() as playwright:
        yield open_page
    assert errors == []
