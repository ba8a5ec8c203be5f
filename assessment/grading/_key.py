"""Finds the key that the singer is in at every note: it may start anywhere, drift slowly, and slip."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from scipy import stats

from assessment._frames import Floats, fold_octaves

_GRID = np.arange(0, 12, 0.1)
_IN_KEY_SEMITONES = 0.35  # The spread of right notes about the key.
_WRONG_NOTE_ODDS = 0.09  # So a note far from the key costs 2.5 nats.
_DRIFT_COST = 0.55  # In nats, for each tenth of a semitone.
SLIP_NOTES = 3  # A longer run of notes in another key is a slip, and is charged to this many of them.
_SLIP_COST = 4.4  # There and back, it lies between the costs of three wrong notes and four.
_REACH_NOTES = 6.0
_SLOPE_RESTRAINT = 25.0
_NEAR_KEY_SEMITONES = 0.65
_SAME_KEY_SEMITONES = 0.5
_PLAIN_OCTAVE_SEMITONES = 2.5  # A note further than this from its pitch class has no clear octave.
# Steps are all too small or too big where that moves a typical note this far, and leaves this share of the errors.
_STRETCH_SEMITONES, _STRETCH_UNEXPLAINED = 0.45, 0.45
_STRETCH_NOTES = 5


@dataclass(frozen=True, eq=False)
class KeyTrack:
    keys: Floats
    """For each note, the key to judge it in, as semitones from the written one."""
    start: float
    drift: float = 0.0
    """From the start to the end, slips aside."""
    slips: dict[int, float] = field(default_factory=dict)
    """The size of each slip, by the note where it happened."""
    step_size: float = 1.0
    """The size of every sung interval as a share of the written one, where all are out alike."""


def track_key(shifts: Floats, written: Floats) -> KeyTrack:
    """The singer's key at each note. `shifts` are the sung pitches less the `written` ones.

    A note has no say in the key that judges it. A run of notes in another key costs the same wherever it lies and
    however long it lasts, so that finding the way back never lowers a mark.
    """
    if stretched := _stretched(shifts, written):
        return stretched
    path = np.unwrap(_without_brief_keys(_likeliest_path(shifts)), period=12)
    bounds = _stretches(path)
    parts = [_smooth(shifts[start:stop], path[start:stop]) for start, stop in bounds]
    keys = np.concatenate(parts)
    keys += 12 * np.round(np.median(shifts - keys) / 12)
    # Whoever finds the written key after a short start in another, and never goes back, was wrong at the start.
    second = bounds[0][1]
    went_back = any(_same_key(keys[start], keys[second - 1]) for start, _ in bounds[1:])
    found_it = second < len(keys) / 2 and _same_key(keys[second], 0) and not went_back
    judged, slips, held = keys.copy(), {}, [keys[second] if found_it else keys[0]]
    for start, stop in bounds:
        if back := [at for at, key in enumerate(held) if _same_key(keys[start], key)]:
            del held[back[0] :]
        else:
            slips[start] = float(fold_octaves(keys[start] - held[-1]))
            judged[start : start + SLIP_NOTES] = held[-1]
        held.append(keys[stop - 1])
    return KeyTrack(judged, float(keys[0]), float(sum(part[-1] - part[0] for part in parts)), slips)


def deviations_from(keys: Floats | float, shifts: Floats) -> Floats:
    """How many semitones sharp each note is. The octave that the singer began in is right, and a change from it is not.

    The change is charged to its first note, and coming back is free.
    """
    deviations = fold_octaves(shifts - keys)
    clear = np.flatnonzero(np.abs(deviations) < _PLAIN_OCTAVE_SEMITONES)
    octaves = np.round((shifts - keys - deviations)[clear] / 12)
    for note, before, octave in zip(clear[1:], octaves, octaves[1:], strict=False):
        if octave not in (before, octaves[0]):
            deviations[note] += 12 * (octave - before)
    return deviations


def _stretched(shifts: Floats, written: Floats) -> KeyTrack | None:
    """The key of a singer whose every step is too small or too big, which is that of their first note. Else None."""
    rises, errors = written - written[0], shifts - shifts[0]
    if len(shifts) < _STRETCH_NOTES or not rises.any():
        return None
    slope, first = np.polyfit(rises, errors, 1)
    if abs(slope) * rises.std() < _STRETCH_SEMITONES:
        return None
    # Medians, so that a few wild leaps do not pass for a habit.
    spread, unexplained = (stats.median_abs_deviation(values) for values in (errors, errors - slope * rises))
    if unexplained >= _STRETCH_UNEXPLAINED * spread:
        return None
    key = float(shifts[0] + np.clip(first, -_IN_KEY_SEMITONES, _IN_KEY_SEMITONES) / 2)
    return KeyTrack(np.full(len(shifts), key), key, step_size=1 + float(slope))


def _same_key(key: float, other: float) -> bool:
    return bool(abs(fold_octaves(key - other)) <= _SAME_KEY_SEMITONES)


def _stretches(path: Floats) -> list[tuple[int, int]]:
    """The start and the stop of each run of notes in one key."""
    slips = np.flatnonzero(np.abs(fold_octaves(np.diff(path))) > _SAME_KEY_SEMITONES) + 1
    return list(pairwise([0, *slips.tolist(), len(path)]))


def _without_brief_keys(path: Floats) -> Floats:
    """The path with each run that is too short for a slip put into the lasting key before it, or else after it.

    A short run at either end stays if the singer keeps to its key elsewhere.
    """
    runs = _stretches(path)
    longest = max(stop - start for start, stop in runs)
    kept = [(start, stop) for start, stop in runs if stop - start > min(SLIP_NOTES, longest - 1)]
    kept += [run for run in (runs[0], runs[-1]) if any(_same_key(path[run[0]], path[start]) for start, _ in kept)]
    notes = np.unique(np.concatenate([np.arange(*run) for run in kept]))
    return path[notes[(np.searchsorted(notes, np.arange(len(path)), side="right") - 1).clip(0)]]


def _likeliest_path(shifts: Floats) -> Floats:
    misfit = -np.log(np.exp(-0.5 * (fold_octaves(shifts[:, None] - _GRID) / _IN_KEY_SEMITONES) ** 2) + _WRONG_NOTE_ODDS)
    states = np.arange(len(_GRID))
    sources = np.stack([states, np.roll(states, 1), np.roll(states, -1), states])
    prices = np.array([[0], [_DRIFT_COST], [_DRIFT_COST], [_SLIP_COST]])
    # With few notes the fit is often a tie, and then the written key, or the first note's, is the better guess.
    total, came_from = 1.05 * misfit[0] + 0.02 * np.abs(fold_octaves(_GRID)), []
    for row in misfit[1:]:
        sources[3] = total.argmin()
        options = total[sources] + prices
        came_from.append(sources[options.argmin(0), states])
        total = options.min(0) + row
    path = [total.argmin()]
    for origins in reversed(came_from):
        path.append(origins[path[-1]])
    return _GRID[path[::-1]]


def _smooth(shifts: Floats, path: Floats) -> Floats:
    """A local line through the other notes that lie near the key. A line keeps up with drift where a mean would lag."""
    away = fold_octaves(shifts - path)
    steps = np.arange(-int(3 * _REACH_NOTES), int(3 * _REACH_NOTES) + 1)
    others = np.arange(len(shifts))[:, None] + steps
    present = (others >= 0) & (others < len(shifts)) & (steps != 0)
    others = others.clip(0, len(shifts) - 1)
    weights = (
        present * np.exp(-0.5 * (steps / _REACH_NOTES) ** 2) * np.exp(-((away / _NEAR_KEY_SEMITONES) ** 4))[others]
    )
    values = (path + away)[others] - path[:, None]
    s0, s1, s2 = weights.sum(1) + 0.05, weights @ steps, weights @ steps**2 + _SLOPE_RESTRAINT
    t0, t1 = (weights * values).sum(1), (weights * values) @ steps
    return path + (s2 * t0 - s1 * t1) / (s0 * s2 - s1**2)
