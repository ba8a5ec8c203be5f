"""A source-filter voice: a pulse train and noise, shaped frame by frame."""

from typing import NamedTuple

import numpy as np
from scipy import fft

from assessment._frames import HOP, RATE, Floats, midi_to_hz, windows
from assessment.audio import Samples

_WINDOW = 2 * HOP
_FFT = 4 * HOP
_BINS_HZ = fft.rfftfreq(_FFT, 1 / RATE).astype(np.float32)


class Mouth(NamedTuple):
    """The state of the vocal tract at one moment. Between moments every field moves in a straight line."""

    f1: float
    f2: float
    f3: float
    voice: float = 0.0
    """The amplitude of the pulses."""
    closure: float = 0.0
    """From 0 for an open vowel to 1 for closed lips, which muffle the upper harmonics."""
    breath: float = 0.0
    """The amplitude of noise through the formants."""
    hiss: float = 0.0
    hiss_hz: float = 4000.0


def pulses(midi: Floats, length: int) -> Samples:
    """Equal harmonics up to 7.6 kHz, on a pitch given for every frame."""
    hz = np.interp(np.arange(length) / HOP, np.arange(len(midi)), midi_to_hz(midi))
    phase = (2 * np.pi * ((np.cumsum(hz / RATE) + 0.5) % 1 - 0.5)).astype(np.float32)
    phase[np.abs(phase) < 1e-5] = 1e-5
    fading, whole = np.modf((7600 / hz - 1).astype(np.float32))
    return np.sin((whole + 0.5) * phase) / (2 * np.sin(phase / 2)) - 0.5 + fading * np.cos((whole + 1) * phase)


def shaped(samples: Samples, gains: Floats) -> Samples:
    """Filters each frame by its row of `gains`, which has a column for each of 321 frequencies up to 8 kHz."""
    frames = windows(samples, _WINDOW, range(len(gains))) * np.hanning(_WINDOW + 1)[:-1].astype(np.float32)
    spectra = fft.rfft(np.pad(frames, ((0, 0), (HOP, HOP)))) * gains.astype(np.float32)
    quarters = fft.irfft(spectra).reshape(len(gains), 4, HOP)
    summed = np.zeros((len(gains) + 3, HOP), np.float32)
    for quarter in range(4):
        summed[quarter : quarter + len(gains)] += quarters[:, quarter]
    return summed.ravel()[2 * HOP : 2 * HOP + len(samples)]


def render(
    mouths: Floats, midi: Floats, *, tract: float, tilt: float, bandwidth: float, rng: np.random.Generator
) -> Samples:
    """`mouths` has a row of Mouth's fields for every frame. `tract` scales the formants."""
    f1, f2, f3, voice, closure, breath, hiss, hiss_hz = mouths.T[:, :, None].astype(np.float32)
    f0 = midi_to_hz(midi)[:, None].astype(np.float32)
    hz = _BINS_HZ / np.float32(tract)
    formants = np.full((len(midi), len(hz)), 0.012, np.float32)
    # Singers open the first formant to follow a pitch that rises above it.
    peaks = ((np.maximum(f1, f0 / tract), 90, 1.0), (f2, 110, 0.7), (f3, 160, 0.45), (f3 * 0.3 + 2900, 250, 0.25))
    for centre, width, height in peaks:
        formants += height / (1 + ((hz - centre) / (width * bandwidth)) ** 2)
    formants += 0.35 / (1 + (hz / 350) ** 4)
    muffled = 1 - closure + closure * (1 / (1 + (hz / np.maximum(400, f0)) ** 3) + 0.02)
    harmonics = formants * muffled * (1 + (_BINS_HZ / 500) ** 2) ** np.float32(-tilt / 2)
    harmonics *= voice / np.sqrt((harmonics**2).sum(1, keepdims=True) * _BINS_HZ[1] / f0)
    noise = 4 * breath * formants * hz / (hz + 600) + 1.5 * hiss / (1 + ((hz - hiss_hz) / (0.4 * hiss_hz)) ** 4)
    length = (len(midi) - 1) * HOP
    return shaped(pulses(midi, length), harmonics) + shaped(rng.standard_normal(length, np.float32), noise)
