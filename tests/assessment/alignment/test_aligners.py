from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assessment.alignment._follower import Follower
from assessment.alignment._relative_nw import RelativeNeedlemanWunsch, directions
from assessment.report import SungNote
from tests.assessment.sounds import LONG_TUNE, as_sung, melody

COUNT = len(LONG_TUNE.notes)
ALIGNERS = [Follower(), RelativeNeedlemanWunsch()]


def in_turn(pitches):
    return [SungNote(0.6 * n, 0.6 * n + 0.5, pitch) for n, pitch in enumerate(pitches)]


def follow(places, shift=-7.4, tune=LONG_TUNE):
    return Follower().align(in_turn([tune.notes[place].pitch + shift for place in places]), tune, timed=True)


@pytest.mark.parametrize("aligner", ALIGNERS)
def test_a_right_take_in_any_key_matches_note_for_note(aligner):
    assert aligner.align(as_sung(LONG_TUNE, -13.3), LONG_TUNE, timed=True) == tuple(range(COUNT))


def test_yangs_example_has_the_directions_of_the_paper():
    assert directions([72.3, 71.22, 67.56, 65.33, 68.21, 69.1]).tolist() == [-1, -1, -1, 1, 1, 0]
    assert directions([72, 72, 69, 67, 69, 69, 69]).tolist() == [0, -1, -1, 1, 0, 0, 0]


def test_relative_nw_finds_a_missed_note_and_an_extra_one():
    tune = melody([60, 64, 60, 64, 64, 60, 64])
    aligner = RelativeNeedlemanWunsch()
    assert aligner.align(in_turn([60, 64, 60, 64, 60, 64]), tune, timed=True) == (0, 1, 2, None, 3, 4, 5)
    assert aligner.align(in_turn([60, 60, 64, 60, 64, 64, 60, 64]), tune, timed=True) == (1, 2, 3, 4, 5, 6, 7)


@pytest.mark.parametrize("skipped", [1, 3, 8])
def test_skipped_notes_are_missed(skipped):
    assert follow([*range(7), *range(7 + skipped, COUNT)]) == (*range(7), *[None] * skipped, *range(7, COUNT - skipped))


def test_the_second_go_at_a_repeated_passage_counts():
    assert follow([*range(12), *range(8, COUNT)]) == (*range(8), *range(12, COUNT + 4))


@pytest.mark.filterwarnings("error")
def test_a_note_timed_before_the_one_it_follows_keeps_its_place():
    sung = list(as_sung(LONG_TUNE))
    sung[9] = replace(sung[9], onset=sung[8].onset - 0.5)
    assert Follower().align(sung, LONG_TUNE, timed=True) == tuple(range(COUNT))


def test_a_false_start_is_extra():
    assert follow([*range(5), *range(COUNT)]) == tuple(range(5, COUNT + 5))


def test_an_early_stop_leaves_the_end_missed():
    assert follow(range(9)) == (*range(9), *[None] * (COUNT - 9))


def test_a_corrected_note_is_matched_to_the_correction():
    pitches = [note.pitch for note in LONG_TUNE.notes]
    matches = Follower().align(in_turn([*pitches[:8], 70, *pitches[8:]]), LONG_TUNE, timed=True)
    assert matches == (*range(8), *range(9, COUNT + 1))


def test_a_slip_of_key_is_followed():
    sung = as_sung(LONG_TUNE, np.where(np.arange(COUNT) < 10, 0, -2))
    assert Follower().align(sung, LONG_TUNE, timed=False) == tuple(range(COUNT))


def test_timing_tells_which_of_several_equal_notes_was_missed():
    tune = melody([60, 64, 67, 67, 67, 67, 64, 60], [1, 1, 2, 1, 0.5, 1.5, 1, 1])
    sung = [note for place, note in enumerate(as_sung(tune)) if place != 3]
    assert Follower().align(sung, tune, timed=True) == (0, 1, 2, None, 3, 4, 5, 6)


def test_a_tune_longer_than_the_search_band_is_followed_to_its_end():
    tune = melody(np.random.default_rng(0).integers(55, 72, 500).tolist())
    assert follow([*range(300), *range(310, 500)], tune=tune) == (*range(300), *[None] * 10, *range(300, 490))


@pytest.mark.parametrize("aligner", ALIGNERS)
@settings(derandomize=True, deadline=None, max_examples=40)
@given(
    st.lists(st.floats(40, 80), max_size=20), st.lists(st.integers(50, 80), min_size=1, max_size=20), st.floats(0, 1)
)
def test_matches_always_rise(aligner, sung, written, confidence):
    matches = aligner.align([replace(n, confidence=confidence) for n in in_turn(sung)], melody(written), timed=True)
    used = [index for index in matches if index is not None]
    assert len(matches) == len(written)
    assert used == sorted(set(used) & set(range(len(sung))))
