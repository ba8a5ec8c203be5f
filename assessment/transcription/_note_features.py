"""What the note network sees: two mel spectrograms, how the pitch and its harmonics move, and the take's usual sound.

A voice across the room is quieter than the singer, less clear, often at another pitch, and sounds under the singer's
notes too. The singer's own quiet phrase is only quieter. So each frame is set against the take as a whole.
"""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from assessment._frames import (
    LONG_WINDOW,
    RATE,
    SHORT_WINDOW,
    Floats,
    magnitudes,
    magnitudes_of,
    midi_to_hz,
    triangles,
    windows,
)
from assessment.audio import Samples
from assessment.pitch import PitchCurve

BANDS = 64
MOVEMENTS = 33
_CENTRES_HZ = 700 * (np.exp(np.linspace(0.1, 2.46, BANDS)) - 1)  # Mel steps from 74 Hz to 7.5 kHz.
_TO_BANDS = {size: triangles(_CENTRES_HZ, size) for size in (SHORT_WINDOW, LONG_WINDOW)}
_HARMONICS = np.array([1, 2, 3, 4, 5, 6])
_RIVAL_BINS = np.arange(6, 200, dtype=np.float32)  # 90 Hz to 3.1 kHz.
_HARMONIC_REACH_BINS = 2.5 + 0.012 * _RIVAL_BINS  # The window's main lobe, and a little movement of the pitch.
_SAMPLED_FRAMES = 100, 300  # The fewest and the most that stand for a take.
_STEADY_FRAMES, _STEADY_SEMITONES = 15, 0.7


class UsualSound(NamedTuple):
    """The loud, steady singing of a take. All but `midi` are in the units of `_level`."""

    level: float
    midi: float
    clarity: float
    """How far the harmonics stand above what lies between them."""
    rival: float
    """The strongest sound that is none of the harmonics, against the harmonics."""
    rival_tone: float
    """How far that sound stands above the rest of the background, as a voice does and noise does not."""
    gaps: float
    """The quietest moments of the take, against the harmonics."""


def usual_sound(samples: Samples, curve: PitchCurve) -> UsualSound:
    count = len(curve.midi)
    frames = np.linspace(0, count - 1, np.clip(count // 16, *_SAMPLED_FRAMES)).astype(int)
    spectra, midi = magnitudes_of(windows(samples, LONG_WINDOW, range(count))[frames]), curve.midi[frames]
    _, level, clarity = _harmonics(spectra, midi)
    pitch_bins = (midi_to_hz(midi)[:, None] * LONG_WINDOW / RATE).astype(np.float32)
    between = np.abs(_RIVAL_BINS - np.round(_RIVAL_BINS / pitch_bins).clip(1) * pitch_bins) > _HARMONIC_REACH_BINS
    band = spectra[:, _RIVAL_BINS.astype(int)]
    rest = band * between
    rival, background = _level(rest.max(1)), _level(rest.sum(1) / (between.sum(1) + 1))
    # The room still rings with the note before, so only a pitch that has stood for a while tells of another voice.
    lately = curve.midi[(frames[:, None] + 3 - np.arange(_STEADY_FRAMES)).clip(0, count - 1)]
    weights = np.exp(4 * level) * curve.voicing[frames] ** 2 / (1 + (np.ptp(lately, axis=1) / _STEADY_SEMITONES) ** 4)
    gaps = np.percentile(_level(_norm(band)), 5) - level
    measures = np.array([level, midi, clarity, rival - level, rival - background, gaps])
    return UsualSound(*np.average(measures, axis=1, weights=weights + 1e-9).tolist())


def note_features(samples: Samples, curve: PitchCurve, frames: range, usual: UsualSound) -> tuple[Samples, Samples]:
    """Spectrograms of shape (frames, BANDS, 2), and movements of shape (frames, MOVEMENTS)."""
    spectra = {size: magnitudes(samples, size, frames) for size in _TO_BANDS}
    bands = np.stack([_level(np.sqrt(spectra[size] ** 2 @ _TO_BANDS[size])) for size in _TO_BANDS], axis=2)
    midi, voicing = curve.midi[frames.start : frames.stop], curve.voicing[frames.start : frames.stop]
    harmonics, level, clarity = _harmonics(spectra[LONG_WINDOW], midi)
    columns = [2 * voicing - 1, voicing * (midi - 60) / 15, *harmonics.T, level, _level(_norm(spectra[SHORT_WINDOW]))]
    columns += [clarity - 1, voicing * (clarity - usual.clarity), 2 * np.tanh(level - usual.level)]
    columns += [2 * voicing * np.tanh(np.abs(midi - usual.midi) / 8)]
    room = usual.clarity - 2, 2 * (usual.rival + 1.5), 4 * (usual.rival_tone - 1.1), max(usual.gaps + 1.5, -1.5)
    columns += [np.full(len(midi), measure) for measure in room]
    for width in (1, 3, 8, 17, 34):  # 170 ms is about one cycle of vibrato, which then cancels.
        step, support = _step(midi, voicing, width)
        columns += [support * np.tanh(step / 2), 2 * support * np.tanh(np.abs(step) / 1.5), support]
    return bands, np.stack(columns, axis=1, dtype=np.float32)


def _harmonics(spectra: Samples, midi: Floats) -> tuple[Samples, Samples, Samples]:
    """The level of each of the first harmonics, their level together, and their clarity."""
    pitch_bins = midi_to_hz(midi)[:, None] * LONG_WINDOW / RATE
    peaks, valleys = (
        np.take_along_axis(spectra, np.round(pitch_bins * orders).astype(int).clip(0, LONG_WINDOW // 2), axis=1)
        for orders in (_HARMONICS, _HARMONICS + 0.5)
    )
    level = _level(_norm(peaks))
    return _level(peaks), level, level - _level(_norm(valleys))


def _norm(rows: Samples) -> Samples:
    return np.sqrt(np.einsum("ij,ij->i", rows, rows))


def _level(amplitude: Samples) -> Samples:
    return np.log(amplitude + 3e-5) * 0.5 + 3


def _step(midi: np.ndarray, voicing: np.ndarray, width: int) -> tuple[np.ndarray, np.ndarray]:
    """The mean pitch of the `width` frames after each frame less that before it, and how voiced both sides are."""
    weight = np.pad(voicing.astype(float) ** 2, width) + 1e-6
    sums = [ndimage.uniform_filter1d(values, width) for values in (np.pad(midi, width, "edge") * weight, weight)]
    mean = sums[0] / sums[1]
    before, after = (slice(start, start + len(midi)) for start in (width // 2, width // 2 + width + 1))
    return mean[after] - mean[before], np.sqrt(np.abs(sums[1][before] * sums[1][after]))
