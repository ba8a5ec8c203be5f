"""Notices someone else singing. Their voice shows in the pitch curve wherever our singer breathes or rests."""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage

from assessment._frames import HOP_S, fold_octaves
from assessment.report import SungNote
from assessment.transcription._measuring import Sound

# Set so that SSVD's takes raise no alarm alone, and most do beside a neighbour 12 dB down.
_LEAST_S, _LEAST_SHARE = 0.45, 0.012  # The other voice's time, and its share of the time from first note to last.
_QUIETER_DB, _FAINTEST_DB = 3.0, 25.0  # Below the singer's notes.
_APART_SEMITONES = 1.0  # From the singer's notes before and after, whose echo it could be.
_STEADY_FRAMES, _STEADY_SEMITONES = 7, 0.6  # A slide or a consonant moves faster.


def has_other_voices(sung: Sequence[SungNote], sound: Sound) -> bool:
    """Whether quiet, steady pitches that are none of the singer's keep sounding during the tune."""
    onsets_s, pitches, levels_db = np.array([(note.onset, note.pitch, note.level_db) for note in sung]).T
    midi, times_s = sound.curve.midi, np.arange(len(sound.power)) * HOP_S
    before = (np.searchsorted(onsets_s, times_s) - 1).clip(0)
    around = np.stack([before, (before + 1).clip(max=len(onsets_s) - 1)])
    below_db = np.minimum(levels_db[around].mean(0), np.median(levels_db)) - 10 * np.log10(sound.power + 1e-12)
    foreign = (
        (np.abs(fold_octaves(midi - pitches[around])) > _APART_SEMITONES).all(0)
        & (ndimage.morphological_gradient(midi, _STEADY_FRAMES) < _STEADY_SEMITONES)
        & (ndimage.minimum_filter1d(sound.curve.voicing, _STEADY_FRAMES - 2) > 0.5)
        & (below_db > _QUIETER_DB)
        & (below_db < _FAINTEST_DB)
    )[(times_s >= onsets_s[0]) & (times_s <= sung[-1].offset)]
    return bool(foreign.sum() >= max(_LEAST_S / HOP_S, _LEAST_SHARE * len(foreign)))
