"""Onsets by a CRNN, and each note's end by the running mean of its pitch (Yang et al., 2022, III-A and III-B).

Departures:
- A frame is 20 ms of 16 kHz sound. Each peak is placed between frames by its centre of mass.
- The convolutions and pools are those of Table I. The dense layers are half as wide, and the BiLSTM has 64 units each
  way, not 512. Batch normalisation follows each pool, where it costs less.
- The 9-frame groups share their convolutions, which gives the same numbers for less work.
- Training uses Muon, not Adam, and hears its takes transposed, in rooms and beside a synthetic singer.
- The probabilities are stretched to a highest peak of 1 only if that peak is over 0.5, or silence would have notes.
- The paper gives no figures for the running mean. A note ends where the voice stops, or leaves the mean by
  2 semitones, for 50 ms. Notes under 50 ms are dropped.
- The paper does not aim at exact ends, and CREPE hears pitch in echoes and in the next consonant. So a note also ends
  once it is 10 dB under its median level, and 60 ms before the next. Both were chosen on SSVD's training takes.
- A note's pitch is a mean without outliers, as for every transcriber here, and not the median.
"""

from pathlib import Path

import numpy as np
import torch
from scipy import ndimage
from torch import nn

from assessment import _weights
from assessment._frames import HOP_S, Floats, chunks, fold_octaves, frame_count, frame_power
from assessment.audio import Samples
from assessment.pitch import PitchCurve
from assessment.transcription import Segmentation, Span
from assessment.transcription._cqt import cqt, intensity

WEIGHTS = _weights.FOLDER / "crnn.pt"
BINS = 267
STRIDE = 2  # Frames of the engine in one frame of the network.
WINDOW = 43
GROUP = 9
_GROUPS = WINDOW - GROUP + 1
_OVERLAP = 8  # Groups at each end of a window, which have little context and are left to its neighbours.
_THRESHOLD = 0.5
_NEAREST_S = 0.1
_ATTACK_FRAMES = 12
_LEAVING_SEMITONES = 2.0
_LEAVING_FRAMES = 5
_SHORTEST_FRAMES = 5
_FADED_DB = -10
_CONSONANT_FRAMES = 6


class OnsetNetwork(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        # Time comes first, so each pair is the reverse of Table I's. Dilation stands for the pool's stride in time.
        self.convolutions = nn.Sequential(
            nn.Conv2d(1, 21, (3, 25), bias=False),
            nn.MaxPool2d((2, 3), (1, 3)),
            nn.BatchNorm2d(21),
            nn.ReLU(inplace=True),
            nn.Conv2d(21, 42, (3, 7), dilation=(2, 1), bias=False),
            nn.MaxPool2d((1, 3)),
            nn.BatchNorm2d(42),
            nn.ReLU(inplace=True),
        ).to(memory_format=torch.channels_last)  # type: ignore[call-overload]
        self.dense = nn.Sequential(
            nn.Dropout(0.15), nn.Linear(1050, 256), nn.ReLU(), nn.Dropout(0.15), nn.Linear(256, 128), nn.Sigmoid()
        )
        self.recurrent = nn.LSTM(128, 64, batch_first=True, bidirectional=True)
        self.head = nn.Sequential(nn.Linear(128, 64), nn.ReLU(), nn.Linear(64, 1))

    def forward(self, image: torch.Tensor) -> torch.Tensor:
        """From (batch, time, BINS) to a logit for the middle of each group, (batch, time - 8)."""
        return self.classify(self.describe(image))

    def describe(self, image: torch.Tensor) -> torch.Tensor:
        # The first pool drops the last of a group's seven columns, so the last frame is never read.
        return self.dense(self.convolutions(3 * image[:, None, :-1] - 1).permute(0, 2, 3, 1).flatten(2))

    def classify(self, groups: torch.Tensor) -> torch.Tensor:
        return self.head(self.recurrent(2 * groups - 1)[0])[..., 0]


def spectrogram(samples: Samples, frames: range) -> Samples:
    return intensity(cqt(samples, frames, bins=BINS, per_octave=36)[::STRIDE])


class CrnnTranscriber:
    def __init__(self, device: torch.device, *, weights: Path = WEIGHTS) -> None:
        self.version = _weights.version("crnn", weights)
        self._device = device
        self._network = _weights.load(OnsetNetwork(), weights, device)

    def segment(self, samples: Samples, curve: PitchCurve) -> Segmentation:
        parts = [self._probabilities(samples, frames) for frames, _ in chunks(frame_count(samples), context=0)]
        return Segmentation(notes_between(pick_peaks(np.concatenate(parts)), curve, frame_power(samples)))

    @torch.inference_mode()
    def _probabilities(self, samples: Samples, frames: range) -> Floats:
        step, margin = _GROUPS - 2 * _OVERLAP, (GROUP // 2 + _OVERLAP) * STRIDE
        image = spectrogram(samples, range(frames.start - margin, frames.stop + margin + step * STRIDE))
        groups = self._network.describe(torch.from_numpy(image).to(self._device)[None])[0]
        logits = self._network.classify(groups.unfold(0, _GROUPS, step).transpose(1, 2).contiguous())
        return logits[:, _OVERLAP:-_OVERLAP].flatten()[: len(frames[::STRIDE])].sigmoid().cpu().numpy()


def pick_peaks(probabilities: Floats) -> dict[float, float]:
    """The time and height of each onset: smooth and normalise, threshold, take each run's peak, drop close ones."""
    smooth = ndimage.convolve1d(probabilities, np.array([0.2, 0.6, 0.2]), mode="constant")
    if smooth.max() > _THRESHOLD:
        smooth = smooth / smooth.max()
    peaks: list[tuple[float, float]] = []
    for (run,) in ndimage.find_objects(ndimage.label(smooth > _THRESHOLD)[0]):
        top = run.start + int(smooth[run].argmax())
        near = np.arange(max(top - 2, 0), min(top + 3, len(smooth)))
        peak = float(np.average(near, weights=smooth[near] ** 2)) * STRIDE * HOP_S, float(smooth[top])
        if peaks and peak[0] - peaks[-1][0] < _NEAREST_S:
            peak = max(peaks.pop(), peak, key=lambda rival: rival[1])
        peaks.append(peak)
    return dict(peaks)


def notes_between(onsets: dict[float, float], curve: PitchCurve, power: Floats) -> tuple[Span, ...]:
    starts = [round(onset / HOP_S) for onset in onsets]
    spans = []
    for (onset, height), start, stop in zip(onsets.items(), starts, [*starts[1:], len(curve.midi) - 1], strict=False):
        length = _length(curve.midi[start:stop], curve.voicing[start:stop] > 0.5)
        if length >= _SHORTEST_FRAMES:
            length = min(_until_faded(power[start : start + length]), max(stop - start - _CONSONANT_FRAMES, 3))
            spans.append(Span(onset, onset + length * HOP_S, height))
    return tuple(spans)


def _until_faded(power: Floats) -> int:
    return int(np.flatnonzero(power >= np.median(power) * 10 ** (_FADED_DB / 10))[-1]) + 1


def _length(midi: Floats, voiced: np.ndarray) -> int:
    """The frames until the pitch leaves its running mean. The attack, with its extreme values, starts the mean."""
    sounding = np.flatnonzero(voiced)
    if len(sounding) < 3:
        return 0
    attack = sounding[sounding < sounding[0] + _ATTACK_FRAMES]
    mean, count, last = float(np.median(midi[attack[len(attack) // 2 :]])), 3, int(attack[-1])
    for frame in sounding[len(attack) :]:
        if frame - last > _LEAVING_FRAMES:
            break
        if abs(away := float(fold_octaves(midi[frame] - mean))) < _LEAVING_SEMITONES:
            count, last = count + 1, int(frame)
            mean += away / count
    return last + 1
