"""The pitch that each of many singers is singing now, in one pass of the default tracker's network."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import soxr
import torch
from numpy.lib.stride_tricks import sliding_window_view

from assessment import _weights
from assessment._frames import HOP, LONG_WINDOW, RATE, WORKING_RMS, magnitudes_of
from assessment.audio import Audio, Samples
from assessment.pitch._harmonic import STRIDE, WEIGHTS, PitchNetwork, _exact, _peak, features

_STEP = STRIDE * HOP
_FRAMES = 7  # All that the network can see from the frame that is read.
_READ = 4  # 40 ms before the end. The windows of later frames run past it.
_SAMPLES = (_FRAMES - 1) * _STEP + LONG_WINDOW // 2
_FAINTEST_RMS = 1e-3
_SURELY_VOICED = 0.7


class LivePitch:
    def __init__(self, *, device: str = "auto") -> None:
        self.device = _weights.choose_device(device)
        self._network = _weights.load(PitchNetwork(), WEIGHTS, self.device)

    @torch.inference_mode()
    def hear(self, sounds: Sequence[Audio]) -> list[float | None]:
        """For each, the MIDI pitch 40 ms before its end, or None if nothing is sung. Only the last 152 ms count."""
        ends = _ends(sounds)
        rms = ends.std(axis=1)
        loud = np.flatnonzero(rms >= _FAINTEST_RMS)
        pitches: list[float | None] = [None] * len(sounds)
        if len(loud) == 0:
            return pitches
        padded = np.pad(ends[loud] * (WORKING_RMS / rms[loud, None]), ((0, 0), (0, LONG_WINDOW // 2)))
        spectra = magnitudes_of(sliding_window_view(padded, LONG_WINDOW, axis=1)[:, ::_STEP])
        # `features` keeps every second row, and these frames are that far apart already.
        levels = features(np.repeat(spectra.reshape(-1, spectra.shape[2]), STRIDE, axis=0))
        logits, voicing = self._network(torch.from_numpy(levels).view(len(loud), _FRAMES, -1).to(self.device))
        # `_exact` takes the median of three neighbouring rows, so each singer's middle row is theirs alone.
        near = slice(_READ - 1, _READ + 2)
        salience = logits[:, near].softmax(2).flatten(0, 1).cpu().numpy()
        midi = _exact(spectra[:, near].reshape(len(salience), -1), _peak(salience))[1::3]
        for singer, pitch, voiced in zip(loud, midi, voicing[:, _READ].sigmoid().tolist(), strict=True):
            if voiced > _SURELY_VOICED:
                pitches[singer] = round(float(pitch), 2)
        return pitches

    def warm(self) -> None:
        self.hear([Audio(np.sin(np.arange(_SAMPLES, dtype=np.float32) / 10), RATE)])


def _ends(sounds: Sequence[Audio]) -> Samples:
    """Of shape (singers, samples), at the working rate. A sound that is too short has silence before it."""
    by_rate = defaultdict(list)
    for singer, sound in enumerate(sounds):
        by_rate[sound.rate].append(singer)
    ends = np.zeros((len(sounds), _SAMPLES), np.float32)
    for rate, singers in by_rate.items():
        # As channels of one signal, because making the filter costs more than running it.
        block = np.zeros((-(-_SAMPLES * rate // RATE), len(singers)), np.float32)
        for channel, singer in enumerate(singers):
            end = sounds[singer].samples[-len(block) :]
            block[len(block) - len(end) :, channel] = end
        ends[singers] = (block if rate == RATE else soxr.resample(block, rate, RATE))[-_SAMPLES:].T
    return ends - ends.mean(axis=1, keepdims=True)
