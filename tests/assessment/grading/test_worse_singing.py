"""Worse singing never raises a mark. Seeded takes of new tunes are made worse in one way at a time."""

from dataclasses import replace

import numpy as np
import pytest

from tests.assessment.grading.test_judging import Graded
from tests.assessment.sounds import as_sung, melody

SEEDS = range(8)
pytestmark = pytest.mark.parametrize("scale", ["points", "examiner"])


def a_take(seed):
    """A tune, the errors of a fair singer in their own key, and a place inside it."""
    rng = np.random.default_rng(seed)
    pitches = 62 + np.cumsum(rng.choice([-5, -3, -2, -1, 1, 2, 3, 5], 20))
    tune = melody(pitches.tolist(), rng.choice([1, 1, 1, 2], 20).tolist())
    return tune, rng.uniform(-6, 6) + rng.normal(0, 0.08, 20), int(rng.integers(3, 11))


def assert_never_rises(tune, takes, scale):
    marks = [Graded(sung, tune, scale=scale).marks.overall for sung in takes]
    assert marks == sorted(marks, reverse=True)
    assert marks[-1] < marks[0]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_note_further_out_of_tune(seed, scale):
    tune, shifts, place = a_take(seed)
    errors = (-1) ** seed * np.array([0, 0.3, 0.52, 0.6, 0.8, 1, 2, 4, 6])
    assert_never_rises(tune, [as_sung(tune, shifts + error * (np.arange(20) == place)) for error in errors], scale)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_longer_run_of_wrong_notes(seed, scale):
    tune, shifts, place = a_take(seed)
    runs = [np.isin(np.arange(20), range(place, place + length)) for length in (0, 1, 2, 3, 4, 5, 8, 20)]
    assert_never_rises(tune, [as_sung(tune, shifts + 2 * (-1) ** seed * run) for run in runs], scale)


@pytest.mark.parametrize("seed", SEEDS)
def test_more_wrong_notes_here_and_there(seed, scale):
    tune, shifts, _ = a_take(seed)
    rng = np.random.default_rng(seed)
    errors, turn = rng.choice([-3, -2, -1, 1, 2, 3], 20), rng.permutation(20)
    assert_never_rises(tune, [as_sung(tune, shifts + errors * (turn < count)) for count in range(7)], scale)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_longer_hesitation(seed, scale):
    tune, shifts, place = a_take(seed)
    takes = [as_sung(tune, shifts, pause_s * (np.arange(20) >= place)) for pause_s in (0, 0.1, 0.2, 0.4, 0.6, 2, 5)]
    assert_never_rises(tune, takes, scale)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_note_held_less_and_then_left_out(seed, scale):
    tune, shifts, place = a_take(seed)
    sung = as_sung(tune, shifts)
    note = sung[place]
    stubs = [[replace(note, offset=note.onset + kept * (note.offset - note.onset))] for kept in (1, 0.6, 0.3)]
    assert_never_rises(tune, [sung[:place] + stub + sung[place + 1 :] for stub in (*stubs, [])], scale)


@pytest.mark.parametrize("seed", SEEDS)
def test_stopping_sooner(seed, scale):
    tune, shifts, _ = a_take(seed)
    assert_never_rises(tune, [as_sung(tune, shifts)[:count] for count in (20, 19, 18, 17, 14, 10, 7)], scale)
