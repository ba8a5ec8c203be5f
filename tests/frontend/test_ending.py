"""When the recorder stops, found by playing singing to its own code in Node."""

import os
import shutil
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from assessment.synthesis import sing
from scores.reading import read_score
from tests.frontend.measure_ending import SOON_S, takes_in
from tests.frontend.replaying import COUNT_IN_S, RATE, Part, Singing, habits, replay, written_of

pytestmark = pytest.mark.skipif(not shutil.which("node") and not os.environ.get("CI"), reason="This needs Node.js.")

DATA = Path(__file__).resolve().parents[3] / "shared/data"
TUNE = "C D E F | G E A G | F E D B, | C4"
LONG_WAIT_S = 15


@cache
def singer(tune=TUNE, tempo_bpm=120):
    """Sings at `tempo_bpm` what is written at 120."""
    melody = read_score(f"X:1\nM:4/4\nL:1/4\nQ:1/4=120\nK:C\n{tune}|]\n".encode(), name="tune.abc").melody
    written = written_of(melody)
    return Singing(sing(melody, tempo_bpm=tempo_bpm).samples, 0.5 + written[:, :2] * 120 / tempo_bpm, written)


def outcome(singing, *parts, **options):
    return replay([singing.recording(*parts, **options)])[0]


def waits_s(singing):
    found = habits(singing, np.random.default_rng(1))
    return {habit: result.wait_s for habit, result in zip(found, replay(found.values()), strict=True)}


def test_no_habit_of_a_beginner_gets_them_cut_off_or_left_waiting():
    waits = waits_s(singer())
    assert {habit: wait for habit, wait in waits.items() if not 1.5 < wait < LONG_WAIT_S + 0.5} == {}
    assert waits["As sung"] == pytest.approx(2, abs=0.3)
    assert waits["Thinks for 2.4 s before the last four notes"] < SOON_S


@pytest.mark.skipif(not DATA.exists(), reason="The singing data is not beside the checkout.")
@pytest.mark.parametrize("folder", ["ssvd/dev", "pjs/dev", "vocalset/dev"])
def test_no_habit_gets_a_real_singer_cut_off(folder):
    waits = waits_s(next(takes_in(DATA / folder)))
    assert {habit: wait for habit, wait in waits.items() if wait < 0} == {}


@pytest.mark.parametrize("tempo_bpm", [40, 80, 240])
def test_every_note_is_recorded_at_any_tempo_with_a_think_before_the_last_bars(tempo_bpm):
    slow = singer(tempo_bpm=tempo_bpm)
    found = outcome(slow, slow.notes(0, 8), slow.pause(4), slow.notes(8))
    assert 0 < found.wait_s < SOON_S
    assert found.countdowns == []


def test_a_last_note_that_repeats_the_one_before_is_waited_for():
    twice = singer("C D E F | G E C C")
    assert outcome(twice, twice.notes(0, -1), twice.pause(4), twice.notes(-1)).wait_s > 0


def test_someone_who_gives_up_gets_a_countdown_of_ten_seconds():
    found = outcome(singer(), singer().notes(0, 8))
    assert found.wait_s == pytest.approx(LONG_WAIT_S, abs=0.3)
    [countdown] = found.countdowns
    assert countdown["start_s"] == pytest.approx(COUNT_IN_S + 4 + 5, abs=0.3)


def test_a_knock_does_not_cancel_the_countdown():
    knock = Part(np.random.default_rng(0).normal(0, 0.3, RATE // 10))
    found = outcome(singer(), singer().notes(0, 8), singer().pause(8), knock)
    assert found.wait_s == pytest.approx(LONG_WAIT_S, abs=0.3)


def test_a_late_start_cancels_the_countdown():
    found = outcome(singer(), singer().pause(13), singer().notes())
    assert len(found.countdowns) == 1
    assert 0 < found.wait_s < SOON_S


def test_a_long_written_rest_brings_no_countdown_even_at_half_speed():
    resting = singer("C D E F | z4 | z4 | z4 | G E D C", 60)
    found = outcome(resting, resting.notes())
    assert found.countdowns == []
    assert found.wait_s > 0


def test_a_voice_too_faint_to_hear_is_recorded_to_the_written_end():
    written = singer().written * [2.5, 2.5, 1]
    assert outcome(singer(), written=written).wait_s == pytest.approx(written[-1, 1] + 2, abs=0.3)


def test_a_voice_just_after_the_announcement_does_not_bring_another():
    start, pause = singer().notes(0, 4), singer().pause
    found = outcome(singer(), start, pause(5.5), start, pause(8), singer().notes(4, 8))
    assert [countdown["is_echo"] for countdown in found.countdowns] == [False, True, False]


def test_a_room_that_is_never_quiet_meets_a_limit_and_is_warned_of_it():
    never_ending = singer().recording(*[singer().notes(0, 4)] * 100)
    [found] = replay([replace(never_ending, finished_s=0)])
    assert found.wait_s == pytest.approx(6 * (COUNT_IN_S + 8) + 120, abs=0.3)
    assert [countdown["reason"] for countdown in found.countdowns] == ["limit"]
