"""The rhythm rating: against the beat where there is an accompaniment, and against the singer's own pulse if not."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, signal

from assessment._frames import fold_octaves
from assessment.karaoke._beat_models import SEGMENT, SHIFTS_S
from assessment.karaoke._contour import STEP_S, Contour, Flags, Frames, Values, frames_in

_IN_BEAT_S, _OUT_OF_BEAT_S = 0.09, 0.45  # The paper's listeners heard the first as in beat and the second as out.
_NOTICEABLE_S = 0.2
_SPAN, _CLEAR_CHANGE = frames_in(0.04), 0.35  # A change of 1 is a semitone or 10 dB, from a span before to one after.
_VIBRATO_CYCLE = frames_in(0.18)  # At 5.5 Hz.
_ENTRY_CHANGE = 0.65  # In the same unit. It best finds the labelled onsets of PJS, VocalSet and SSVD's training takes.
_MEMORY = frames_in(2)  # How long a pulse is remembered.
_LEAST_SINGING = frames_in(0.3)
_MODELS_REACH_S = 0.15  # How far the models' evidence can move the path's, either way.
_TELLING_EVIDENCE = 2.0  # Nats a frame.


@dataclass(frozen=True, eq=False)
class RhythmRating:
    mark: float
    lateness_s: Values
    """At each frame of the reference: negative for early, and 0 where the singer was in time."""


def find_entries(reference: Contour) -> Frames:
    """Where a note or a syllable begins. The warping path says little about time in between.

    A change counts only as far as it is still there after a cycle of vibrato, which sways level and colour too.
    """
    lasting = _summed(np.minimum(_changes(reference, 2 * _SPAN), _changes(reference, _VIBRATO_CYCLE)))
    peaks = signal.find_peaks(np.pad(lasting, 1), height=_ENTRY_CHANGE, distance=frames_in(0.16))[0] - 1
    entries = (peaks + _SPAN).clip(0, len(reference) - 1)
    return np.union1d(entries[reference.sung[entries]], [reference.sung.argmax()])


def rate_by_pulse(reference: Contour, take: Contour, path: Frames, missed: Flags) -> RhythmRating:
    """Each entry is expected where the last few, at the singer's own tempo, put it. A hesitation is charged once."""
    entries = find_entries(reference)
    made = entries[~missed[entries]]
    later = made[np.searchsorted(made, made + _MEMORY).clip(0, len(made) - 1)]
    paces = (path[later] - path[made])[later > made] / (later - made)[later > made]
    offsets = path[made] - (np.median(paces) if len(paces) else 1) * made
    lateness, credits = np.zeros(len(reference)), _articulation(take, path[made])
    for number, entry in enumerate(made):
        recent = offsets[np.searchsorted(made, entry - _MEMORY) : number]
        late_s = (offsets[number] - np.median(recent)) * STEP_S if len(recent) else 0.0
        credits[number] *= np.interp(abs(late_s), (_IN_BEAT_S, _OUT_OF_BEAT_S), (1, 0))
        if abs(late_s) > _NOTICEABLE_S:
            lateness[entry : min([*made[number + 1 : number + 2], entry + _MEMORY])] = late_s
    # The mark is curved as those of sight-singing are.
    mark = 100 * len(made) / len(entries) * (credits.sum() / max(len(made), 1)) ** 2
    return RhythmRating(float(mark), lateness * reference.sung)


def rate_by_beat(
    reference: Contour, take: Contour, path: Frames, missed: Flags, *, evidence: Values, song_start_s: float
) -> RhythmRating:
    """Equations 12 and 13, with the path's lag in each segment as the prior for the three models."""
    entries, lateness, verdicts = find_entries(reference), np.zeros(len(reference)), []
    lags_s, articulation = (path - np.arange(len(path))) * STEP_S - song_start_s, _articulation(take, path)
    for start, likelihoods in zip(range(0, len(reference), SEGMENT), evidence, strict=True):
        wanted = start + np.flatnonzero(reference.sung[start : start + SEGMENT])
        if len(wanted) < min(_LEAST_SINGING, reference.sung.sum() / len(evidence)):
            continue
        made = wanted[~missed[wanted]]
        marked = np.intersect1d(made, entries)
        if len(made) < 0.3 * len(wanted) or (len(marked) > 1 and articulation[marked].mean() < 0.3):
            verdicts.append(False)
            continue
        lag_s = float(np.median(lags_s[marked if len(marked) else made]))
        support = np.maximum((likelihoods - likelihoods.max()) / _TELLING_EVIDENCE, -1)
        shift_s = SHIFTS_S[np.argmax(support - np.abs(lag_s - np.array(SHIFTS_S)) / (2 * _MODELS_REACH_S))]
        verdicts.append(shift_s == 0)
        lateness[made] = lag_s if shift_s else 0
    return RhythmRating(100 * float(np.mean(verdicts)), lateness)


def _changes(voice: Contour, length: int) -> Values:
    """Shape (3, frames): how pitch, level and colour change over `length` frames from a span before each, 0 to 1."""
    before, after = (voice.at(np.arange(len(voice)) - _SPAN + step) for step in (0, length))
    changes = [
        np.nan_to_num(np.abs(fold_octaves(after.pitch - before.pitch))),
        (after.level_db - before.level_db) / 10,
        np.abs(after.colour - before.colour).mean(1) / 2,
    ]
    return np.clip(changes, 0, 1) * after.sung


def _summed(changes: Values) -> Values:
    return ndimage.uniform_filter1d(changes.sum(0), 3)


def _articulation(take: Contour, frames: Frames) -> Values:
    """From 0 to 1, how surely something begins near each frame. One held note has a straight path, but no rhythm."""
    nearby = ndimage.maximum_filter1d(_summed(_changes(take, 2 * _SPAN)), 2 * frames_in(_NOTICEABLE_S) + 1)
    return np.interp(nearby[frames.clip(0, len(take) - 1)], (_CLEAR_CHANGE / 2, _CLEAR_CHANGE), (0, 1))
