"""The default tracker. A small network distilled from CREPE picks the pitch, and the harmonics' peaks make it exact.

The network scores every candidate pitch from the levels at its multiples, with the same weights for all candidates.
That is why 2,000 parameters are enough, and why it needs no fundamental. It runs on every second frame.
"""

from pathlib import Path

import numpy as np
import torch
from scipy import ndimage, sparse
from torch import nn

from assessment import _weights
from assessment._frames import (
    LONG_WINDOW,
    RATE,
    Floats,
    chunks,
    frame_count,
    hz_to_midi,
    magnitudes,
    midi_to_hz,
    triangles,
)
from assessment.audio import Samples
from assessment.pitch import PitchCurve

WEIGHTS = _weights.FOLDER / "pitch.pt"
STRIDE = 2
_STEP = 1 / 3
CANDIDATES_MIDI = np.arange(34, 91, _STEP)  # B♭1 to G6
# Levels between the harmonics tell a pitch from its octave and twelfth.
_MULTIPLES = np.array([1 / 3, 1 / 2, 2 / 3, 1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8])
_SHIFTS = np.round(12 * np.log2(_MULTIPLES) / _STEP).astype(int)
_AXIS_MIDI = CANDIDATES_MIDI[0] + _STEP * np.arange(_SHIFTS[0], len(CANDIDATES_MIDI) + _SHIFTS[-1])
_TO_AXIS = sparse.csc_array(triangles(midi_to_hz(_AXIS_MIDI), LONG_WINDOW))
_BIN_HZ = RATE / LONG_WINDOW
_WIDTH = 8
_CHUNK_FRAMES = 340  # Longer chunks outgrow the processor's cache, and take half as long again.


def features(spectra: Samples) -> Samples:
    """Log levels on a log-frequency axis, for every second frame."""
    return np.ascontiguousarray(np.log(spectra[::STRIDE] @ _TO_AXIS + 1e-4) * 0.5 + 3, dtype=np.float32)


class PitchNetwork(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.stack = nn.Sequential(nn.Linear(len(_MULTIPLES) + 1, 24), nn.ReLU(inplace=True), nn.Linear(24, _WIDTH))
        self.blocks = nn.ModuleList(
            [
                nn.Conv2d(_WIDTH, _WIDTH, 3, padding=1),
                nn.Conv2d(_WIDTH, _WIDTH, (3, 1), padding=(2, 0), dilation=(2, 1)),
            ]
        )
        self.salience = nn.Linear(_WIDTH, 1)
        self.voicing = nn.Sequential(nn.Conv1d(_WIDTH + 2, 24, 3, padding=1), nn.ReLU(), nn.Conv1d(24, 1, 1))

    def forward(self, levels: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
        """From (batch, time, axis) to logits for the candidates (batch, time, candidates) and for voicing."""
        count = len(CANDIDATES_MIDI)
        peak = levels.amax(2, keepdim=True)
        relative = (levels - peak).clamp(min=-2.5) + 1.5  # Whatever is 43 dB down is no evidence.
        planes = [relative[..., shift : shift + count] for shift in (_SHIFTS - _SHIFTS[0]).tolist()]
        height = torch.linspace(-1, 1, count, device=levels.device).expand_as(planes[0])
        hidden = torch.stack([*planes, height], 1)
        for layer in self.stack:  # The linear layers are quicker when run as convolutions.
            if isinstance(layer, nn.Linear):
                hidden = torch.conv2d(hidden, layer.weight[..., None, None], layer.bias)
            else:
                hidden = layer(hidden)
        hidden = hidden.contiguous(memory_format=torch.channels_last)
        for block in self.blocks:
            hidden = hidden + block(hidden).relu_()
        hidden = hidden.permute(0, 2, 3, 1)
        logits = self.salience(hidden)[..., 0]
        best, where = logits.softmax(2).max(2, keepdim=True)
        chosen = hidden.gather(2, where[..., None].expand(-1, -1, 1, _WIDTH))[:, :, 0]
        return logits, self.voicing(torch.cat([chosen, best, peak], 2).transpose(1, 2))[:, 0]


class HarmonicTracker:
    def __init__(self, device: torch.device, *, weights: Path = WEIGHTS) -> None:
        self.version = _weights.version("harmonic", weights)
        self._device = device
        self._network = _weights.load(PitchNetwork(), weights, device)

    @torch.inference_mode()
    def track(self, samples: Samples) -> PitchCurve:
        midi, voicing = [], []
        for frames, keep in chunks(frame_count(samples), context=10, size=_CHUNK_FRAMES):
            spectra = magnitudes(samples, LONG_WINDOW, frames)
            logits, voiced = self._network(torch.from_numpy(features(spectra)).to(self._device)[None])
            salience = _every_frame(logits[0].softmax(1).cpu().numpy())[keep]
            midi.append(_exact(spectra[keep], _peak(salience)))
            voicing.append(_every_frame(voiced[0].sigmoid().cpu().numpy())[keep])
        return PitchCurve(np.concatenate(midi), np.concatenate(voicing))


def _every_frame(values: Samples) -> Samples:
    doubled = np.repeat(values, STRIDE, axis=0)
    doubled[1:-1:2] = (values[:-1] + values[1:]) / 2
    return doubled


def _peak(salience: Samples) -> Floats:
    near = np.clip(salience.argmax(1)[:, None] + np.arange(-2, 3), 0, len(CANDIDATES_MIDI) - 1)
    weights = np.take_along_axis(salience, near, 1)
    return (weights * CANDIDATES_MIDI[near]).sum(1) / weights.sum(1)


def _exact(spectra: Samples, rough_midi: Floats) -> Floats:
    """Each of the first harmonics gives an estimate from its spectral peak. The strong and high ones count most."""
    orders = np.arange(1, 7)
    flat, rows = spectra.ravel(), np.arange(len(spectra))[:, None] * spectra.shape[1]
    expected = midi_to_hz(rough_midi)[:, None] * orders / _BIN_HZ
    bins = np.clip(np.round(expected).astype(int), 4, spectra.shape[1] - 4)
    below, peak, above = (flat.take(rows + bins + step) for step in (-1, 0, 1))
    for _ in range(2):
        bins += np.where(below >= np.maximum(peak, above), -1, above > peak)
        below, peak, above = (flat.take(rows + bins + step) for step in (-1, 0, 1))
    found = bins + 2 * (above - below) / (below + 2 * peak + above + 1e-12)  # Exact for a sine in a Hann window.
    errors = hz_to_midi(np.maximum(found, 1) * _BIN_HZ / orders) - rough_midi[:, None]
    strengths = (peak * orders) ** 2
    weights = strengths * np.exp(-np.square(np.square(errors / 0.6)))
    total = weights.sum(1) + 1e-3 * strengths.sum(1) + 1e-20
    return ndimage.median_filter(rough_midi + (weights * errors).sum(1) / total, 3, mode="nearest")
