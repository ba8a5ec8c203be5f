from dataclasses import replace

import numpy as np
import pytest

from assessment.karaoke._contour import STEP_S, Contour
from assessment.karaoke._following import follow_freely
from assessment.karaoke._rhythm import find_entries, rate_by_pulse

NOTE = 50  # Frames.


def voice(pitches, *, sway_db=0.0):
    """Legato notes of a second on one vowel, with NaN for a rest. The level sways as it does in a vibrato."""
    pitch = np.repeat(np.array([np.nan, *pitches, np.nan], dtype=float), NOTE)
    sway = sway_db * np.sin(2 * np.pi * 5.5 * STEP_S * np.arange(len(pitch)))
    return Contour(pitch, np.where(np.isnan(pitch), -30, sway), np.zeros((len(pitch), 5)))


def test_a_vibrato_starts_no_notes():
    entries = find_entries(voice([60, 62, 61, 65], sway_db=4))
    notes = np.round(entries / NOTE)
    assert set(notes) == {1, 2, 3, 4}
    assert entries == pytest.approx(NOTE * notes, abs=4)


def test_a_straight_voice_has_the_rhythm_of_a_reference_with_vibrato():
    reference, take = voice([60, 62, 61, 65], sway_db=4), voice([60, 62, 61, 65])
    path, missed = np.arange(len(reference)), np.zeros(len(reference), dtype=bool)
    assert rate_by_pulse(reference, take, path, missed).mark == 100


def test_a_take_out_of_tune_is_not_squeezed_in_where_it_fits_by_chance():
    reference, take = voice([60, 62, 64, 65, 67, 72, 69, 71]), voice([67, 72, 69, 71, 63, 58, 66, 61])
    take = replace(take, colour=take.colour + 1.2 * take.sung[:, None])  # Another singer's vowels never quite match.
    heard = take.at(follow_freely(reference, take)).sung
    assert heard[reference.sung].mean() > 0.95


@pytest.mark.parametrize("before", [[70, 58], [60, 62, 64]], ids=["something else", "a false start"])
def test_singing_before_the_song_is_passed_by(before):
    tune = [60, 62, 64, 65, 67, 72, 69, 71]
    reference, take = voice(tune), voice([*before, np.nan, *tune])
    ahead = follow_freely(reference, take) - np.arange(len(reference))
    assert np.percentile(ahead[reference.sung], [5, 95]) == pytest.approx(NOTE * (len(before) + 1), abs=2)
