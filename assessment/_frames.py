"""The sample rate and frame grid that every stage shares. Frame `i` is centred on `i * HOP_S`."""

from collections.abc import Iterator
from functools import cache

import numpy as np
import soxr
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray
from scipy import fft, ndimage

from assessment.audio import Audio, Samples

RATE = 16_000  # Keeps the consonants, and six harmonics of E6.
HOP = 160
HOP_S = HOP / RATE
LONG_WINDOW = 1024  # 64 ms, which just resolves the harmonics of C2.
SHORT_WINDOW = 384  # 24 ms, for the edges of notes.
WORKING_RMS = 0.1  # The networks hear the loud parts of every take at this level.
_FAINTEST_RMS = 1e-4  # Nothing quieter than -80 dBFS is brought up to it.
_CHUNK_FRAMES = 1000
_CACHED_FRAMES = 64  # So many windows fit in the processor's cache, where their spectra take a third of the time.

Floats = NDArray[np.floating]


def hz_to_midi(hz: ArrayLike) -> Floats:
    return 69 + 12 * np.log2(np.asarray(hz) / 440)


def midi_to_hz(midi: ArrayLike) -> Floats:
    return 440 * np.exp2((np.asarray(midi) - 69) / 12)


def fold_octaves(semitones: ArrayLike) -> Floats:
    """The same interval in the octave that makes it smallest, from -6 to 6."""
    wide = np.asarray(semitones)
    return wide - 12 * np.floor(wide / 12 + 0.5)


def frame_count(samples: Samples) -> int:
    return len(samples) // HOP + 1


def frame_power(samples: Samples) -> Floats:
    """The mean square of the 30 ms around each frame."""
    hops = np.pad(samples, (HOP // 2, HOP))[: frame_count(samples) * HOP].reshape(-1, HOP)
    return ndimage.convolve1d(np.einsum("ij,ij->i", hops, hops) / HOP, np.full(3, 1 / 3), mode="nearest")


def at_working_rate(audio: Audio) -> Samples:
    samples = np.asarray(audio.samples, dtype=np.float32)
    if audio.rate != RATE:
        samples = soxr.resample(samples, audio.rate, RATE)
    return samples - samples.mean() if len(samples) else samples


def working_gain(samples: Samples) -> float:
    """The gain to the working level. The median over 0.2 s keeps a click or a knock from setting it."""
    loud = np.percentile(ndimage.median_filter(frame_power(samples), 21, mode="nearest"), 98)
    return WORKING_RMS / max(float(np.sqrt(loud)), _FAINTEST_RMS)


def windows(samples: Samples, size: int, frames: range) -> Samples:
    """A view of shape (frames, size), with silence beyond the ends."""
    start, stop = frames.start * HOP - size // 2, (frames.stop - 1) * HOP + size // 2
    piece = np.pad(samples[max(start, 0) : stop], (max(-start, 0), max(stop - len(samples), 0)))
    return sliding_window_view(piece, size)[::HOP]


def magnitudes(samples: Samples, size: int, frames: range) -> Samples:
    """Hann-windowed spectra of shape (frames, size / 2 + 1). A sine's peak is its amplitude."""
    pieces, spectra = windows(samples, size, frames), np.empty((len(frames), size // 2 + 1), samples.dtype)
    for start in range(0, len(frames), _CACHED_FRAMES):
        spectra[start : start + _CACHED_FRAMES] = magnitudes_of(pieces[start : start + _CACHED_FRAMES])
    return spectra


def magnitudes_of(pieces: Floats) -> Samples:
    """The same, along the last axis of pieces that are already cut."""
    return np.abs(fft.rfft(pieces * _hann(pieces.shape[-1])))


def chunks(count: int, *, context: int, size: int = _CHUNK_FRAMES) -> Iterator[tuple[range, slice]]:
    """Splits frames so that memory stays flat. Yields the frames to compute, and which of those to keep."""
    for start in range(0, count, size):
        stop = min(start + size, count)
        first = max(start - context, 0)
        yield range(first, min(stop + context, count)), slice(start - first, stop - first)


def triangles(centres_hz: Floats, size: int) -> Samples:
    """A matrix that averages a spectrum around each centre, or interpolates it where the centres are close."""
    bins_hz = fft.rfftfreq(size, 1 / RATE)
    widths = np.maximum(np.gradient(centres_hz), bins_hz[1])
    weights = np.maximum(0, 1 - np.abs(bins_hz[:, None] - centres_hz) / widths)
    return (weights / np.maximum(weights.sum(axis=0), 1)).astype(np.float32)


@cache
def _hann(size: int) -> Samples:
    return (np.hanning(size + 1)[:-1] * 4 / size).astype(np.float32)
