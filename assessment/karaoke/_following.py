"""Finds which moment of the take belongs to each moment of the reference, from pitch, level and vowels together.

Any key is followed, whatever the policy, so that a wrong key costs pitch and not rhythm.
"""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage, signal

from assessment.karaoke._contour import Contour, Flags, Frames, Values, frames_in
from assessment.karaoke._warping import Cost, warp

REACH = frames_in(1.5)  # Nobody who hears the accompaniment is further from it than this.
_KEYS = np.arange(0, 12, 0.5)
_ROUGH_STRIDE, _MOST_ROUGH_FRAMES = 4, 1000
_KEPT_REST = frames_in(0.1)
_WRONG_NOTE = 2.0  # Semitones. A note further out is no more wrong.
_UNSUNG = 1.5  # Dearer than a wrong note on the right vowel, or the path would hide in the rests.
# With no accompaniment the path can hide for longer, so a rest is as dear as a wrong note on a wrong vowel.
_UNSUNG_ALONE = 2.0  # For a frame, as the next. Both were chosen on MAST and on MIR-1K's training singers.
_LEFT_OVER = 1.0  # Singing before or after the song costs what it does in one of its rests.
_BIAS = 0.2


def follow_in_time(reference: Contour, take: Contour, start: int) -> Frames:
    """For singing to an accompaniment, which began at frame `start` of the take."""
    frames = np.arange(-REACH, len(reference) + REACH + _ROUGH_STRIDE) + start
    near = take.at(frames)
    rough, rough_take = _every(reference, _ROUGH_STRIDE), _every(near, _ROUGH_STRIDE)
    _, key = warp(_cost(rough, rough_take, _KEYS), np.arange(len(rough)), 2 * REACH // _ROUGH_STRIDE, bias=_BIAS)
    cost = _cost(reference, near, _KEYS[key : key + 1])
    return frames[warp(cost, np.arange(len(reference)), 2 * REACH + 1, bias=_BIAS, rests=~near.sung)[0]]


def follow_freely(reference: Contour, take: Contour) -> Frames:
    """For singing alone, from any moment and at any tempo. Long rests are cut short in both, as nobody counts them."""
    kept, take_kept = _without_long_rests(reference.sung), _without_long_rests(take.sung)
    stride = max(_ROUGH_STRIDE, -(-len(kept) // _MOST_ROUGH_FRAMES))
    take_kept = np.concatenate([np.arange(-stride, 0) + take_kept[0], take_kept, np.arange(stride) + take_kept[-1] + 1])
    short, short_take = reference.at(kept), take.at(take_kept)
    rough, rough_take = _every(short, stride), _every(short_take, stride)
    firsts = np.zeros(len(rough), dtype=int)
    path, key = _warp_whole(rough, rough_take, _KEYS, firsts, len(rough_take))
    width = min(2 * max(REACH, 4 * stride), len(short_take))
    centres = np.interp(np.arange(len(short)), stride * np.arange(len(rough)), stride * path).astype(int)
    firsts = (centres - width // 2).clip(0, len(short_take) - width)
    path, _ = _warp_whole(short, short_take, _KEYS[key : key + 1], firsts, width)
    return np.interp(np.arange(len(reference)), kept, take_kept[path]).round().astype(int)


def find_start(reference: Contour, take: Contour, expected: Sequence[int]) -> int:
    """The expected start that the singing fits best, unless it clearly fits somewhere else. Any key will do."""

    def turns(contour: Contour) -> np.ndarray:
        around = np.exp(2j * np.pi * contour.pitch / 12)
        return np.nan_to_num(around - np.nanmean(around))

    starts = signal.correlation_lags(len(take), len(reference))
    fit = np.abs(signal.correlate(turns(take), turns(reference), method="fft"))
    fit += signal.correlate(take.sung - take.sung.mean(), reference.sung - reference.sung.mean(), method="fft")
    near = np.abs(starts[:, None] - expected).min(1) < REACH - frames_in(0.3)
    if near.any() and fit[near].max() >= 0.7 * fit.max():
        best = starts[near][fit[near].argmax()]
        return min(expected, key=lambda start: abs(start - best))
    return int(starts[fit.argmax()])


def _warp_whole(reference: Contour, take: Contour, keys: Values, firsts: Frames, width: int) -> tuple[Frames, int]:
    """The path and key that account for the whole take.

    Were singing outside the path free, a take that is out of tune would be squeezed in wherever it fits by chance.
    """
    needed = min(reference.sung.sum() / max(take.sung.sum(), 1), 1)  # A take that starts again has singing to spare.
    cost = _cost(reference, take, keys, unsung=_UNSUNG_ALONE)
    return warp(cost, firsts, width, bias=_BIAS, rests=~take.sung, left_over=_LEFT_OVER * needed * take.sung)


def _cost(reference: Contour, take: Contour, keys: Values, *, unsung: float = _UNSUNG) -> Cost:
    sung, take_sung = reference.sung, take.sung
    wanted, given, shifts = (np.nan_to_num(p / 12).astype(np.float32) for p in (reference.pitch, take.pitch, keys))

    def cost(t: Frames, band: Frames) -> Values:
        level = np.minimum(np.abs(take.level_db[band] - reference.level_db[t]) / 15, 1)
        colour = np.minimum(np.abs(take.colour[band] - reference.colour[t]).sum(-1) / 8, 1)
        both = sung[t] & take_sung[band]
        rest = np.where(sung[t] & ~both, unsung, np.where(both, colour, take_sung[band]) + 0.5 * level)
        octaves = given[band] - wanted[t] - shifts[:, None, None]
        return np.minimum(np.abs(octaves - np.rint(octaves)) * (12 / _WRONG_NOTE), 1) * both + rest.astype(np.float32)

    return cost


def _every(contour: Contour, stride: int) -> Contour:
    return contour.at(np.arange(0, len(contour), stride))


def _without_long_rests(sung: Flags) -> Frames:
    return np.flatnonzero(ndimage.maximum_filter1d(np.pad(sung, _KEPT_REST), 2 * _KEPT_REST + 1)) - _KEPT_REST
