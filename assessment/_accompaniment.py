"""Takes out an accompaniment only where there is one, since the separator costs time and does not help with noise.

Between a lone singer's notes there is silence or noise. With a piano or a backing track, there are still tones.
The limits were chosen on SSVD's training takes, mixed with music, chords, noise and echoes.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from assessment._frames import WORKING_RMS, frame_power, magnitudes_of, windows, working_gain
from assessment.audio import Samples
from assessment.separation import Separator

_WINDOW = 2048  # 128 ms, which resolves the notes of a chord.
_WINDOW_FRAMES = 13
_BINS = slice(10, 400)  # 80 Hz to 3 kHz.
_LULLS = 32
_QUIET_SHARE = 0.15
_TRIED, _TRIED_SAMPLES = 8, 10_240  # The separator first hears this many lulls, in 0.64 s each.
_PEAK, _AROUND_BINS = 20, 21  # A tone's power over that of the bins around it.
_FAINTEST_DB = -25  # Of tones, against the loud parts of the take. Fainter music does no harm.
_REMOVED_DB = -30


def without_accompaniment(samples: Samples, separator: Separator) -> Samples | None:
    """The voice alone, or None if it was alone already."""
    power = ndimage.uniform_filter1d(frame_power(samples), _WINDOW_FRAMES)
    loud = (WORKING_RMS / working_gain(samples)) ** 2
    sounding = np.flatnonzero(power > loud / 10)
    if len(sounding) < _LULLS:
        return None
    ranked = sounding[0] + np.argsort(power[sounding[0] : sounding[-1]], kind="stable")
    spread = np.linspace(0, _QUIET_SHARE * len(ranked), _LULLS).astype(int)
    lulls, peaks = ranked[spread], ranked[::-1][spread]
    if _tones(_around(samples, lulls, _WINDOW)) < loud * 10 ** (_FAINTEST_DB / 10):
        return None
    # An echo, or a singer who never pauses, leaves tones in the lulls too. The separator keeps those.
    trial = _around(samples, lulls[_LULLS // _TRIED // 2 :: _LULLS // _TRIED], _TRIED_SAMPLES)
    if _tones(trial - separator.voice(trial.ravel()).reshape(trial.shape)) < loud * 10 ** (_REMOVED_DB / 10):
        return None
    # It may also keep nothing of a voice that is as plain as an instrument.
    voice = separator.voice(samples)
    return voice if _tones(_around(voice, peaks, _WINDOW)) > _tones(_around(samples, peaks, _WINDOW)) / 4 else None


def _around(samples: Samples, frames: NDArray[np.intp], size: int) -> Samples:
    return np.concatenate([windows(samples, size, range(frame, frame + 1)) for frame in frames.tolist()])


def _tones(pieces: Samples) -> float:
    """The power in spectral peaks at the middle of each piece, as the median over the pieces."""
    middles = pieces[:, (pieces.shape[1] - _WINDOW) // 2 :][:, :_WINDOW]
    power = magnitudes_of(middles)[:, _BINS] ** 2 / 3  # A sine's bins add up to its mean square.
    # Row by row, since SciPy's median is far quicker in one dimension.
    around = np.array([ndimage.median_filter(row, _AROUND_BINS) for row in power])
    return float(np.median(np.where(power > _PEAK * around, power, 0).sum(axis=1)))
