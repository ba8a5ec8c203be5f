from functools import cache

import numpy as np
import pytest

from assessment.karaoke._warping import warp


def cheapest(distances, bias):
    """Equation 6 as it is printed, free to start and end anywhere."""

    @cache
    def total(t, u):
        if t < 0:
            return 0 if t == -1 else np.inf
        if u < 0:
            return np.inf
        here = distances[t, u]
        return min(total(t - 2, u - 1) + 2 * here, total(t - 1, u - 1) + here - bias, total(t - 1, u - 2) + here)

    return min(total(len(distances) - 1, u) for u in range(distances.shape[1]))


@pytest.mark.parametrize("seed", range(10))
def test_the_key_with_the_cheapest_path_wins_and_the_path_keeps_to_the_slopes(seed):
    distances = np.random.default_rng(seed).random((6, 14, 17))
    path, key = warp(lambda t, band: distances[:, t, band], np.zeros(14, dtype=int), 17, bias=0.1)
    assert key == np.argmin([cheapest(rival, 0.1) for rival in distances])
    assert set(np.diff(path)) <= {0, 1, 2}
    assert (path[2:] > path[:-2]).all()


def test_a_sequence_is_found_at_another_speed_inside_a_band():
    reference = np.arange(200.0)
    take = np.r_[np.full(10, -50), np.arange(0, 200, 2 / 3), np.full(30, -50)]
    path, _ = warp(lambda t, band: np.abs(take[band] - reference[t]), np.arange(200) * 3 // 2, 30, bias=0.01)
    assert np.abs(take[path] - reference).max() < 0.7


def test_frames_that_are_dear_to_leave_over_draw_the_path_to_both_ends():
    def even(t, band):
        return np.zeros(band.shape)

    firsts = np.zeros(20, dtype=int)
    free, _ = warp(even, firsts, 30, bias=0.1)
    drawn, _ = warp(even, firsts, 30, bias=0.1, left_over=np.ones(30))
    assert np.ptp(free) == 19
    assert (drawn[0] <= 1, drawn[-1]) == (True, 29)
