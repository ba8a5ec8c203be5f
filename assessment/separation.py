"""Takes accompaniment and metronome out of a recording, as Spleeter does for MusicYOLO (Wang et al., 2023, III-A).

A U-Net reads the magnitude spectrogram and gives a mask, and the masked spectrogram keeps the mixture's phase.

Departures from Spleeter, whose weights are not used:
- One small U-Net gives the voice's mask, where Spleeter has a large one for each source.
- It works on 16 kHz mono. Above 3 kHz, five bins share one mask value.
- Skip connections are added, not stacked, and the narrowest level is recurrent, so that it hears whole notes.
- The L1 loss is taken on compressed magnitudes too, so that quiet remains between notes count.
"""

from pathlib import Path

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from assessment import _weights
from assessment._frames import chunks, working_gain
from assessment._layers import Context, as_image, as_sequence, block
from assessment.audio import Samples

__all__ = ["Separator"]

_WEIGHTS = _weights.FOLDER / "denoiser.pt"
_WINDOW = 1024
_HOP = 320
_FINE_BINS = 193
_SHARED_BINS = 5
_BANDS = 256  # Bins 1 to 192 as they are, then 64 groups.
_CONTEXT_FRAMES = 64


class _UNet(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.down = nn.ModuleList(
            [
                block(2, 16, (3, 7), (1, 2)),
                block(16, 24, (3, 3), (2, 2)),
                block(24, 32, (3, 3), (1, 2), dilation=2),
                block(32, 48, (3, 3), (2, 2)),
            ]
        )
        # Files given as `weights` have these names and shapes.
        self.context = Context(96, (1, 2), join=block(48 * _BANDS // 16, 96, (1, 1)), kernel=(3, 1))
        self.spread = nn.Linear(192, 48 * _BANDS // 16)
        self.up = nn.ModuleList([block(48, 32), block(32, 24), block(24, 16), block(16, 16, (1, 3))])
        self.mask = nn.Conv2d(16, 2, 1)

    def forward(self, bands: torch.Tensor) -> torch.Tensor:
        """The voice's share of magnitudes of shape (batch, time, bands)."""
        level = torch.log(bands + 1e-4) * 0.5 + 3
        height = torch.linspace(0, 1, _BANDS, device=bands.device).sqrt().expand_as(level) * 3 - 2
        hidden, skips = torch.stack([level, height], 3).permute(0, 3, 1, 2), []
        for layer in self.down:
            hidden = layer(hidden)
            skips.append(hidden)
        context = self.context(as_image(as_sequence(hidden)).transpose(2, 3))
        hidden = self.spread(context).unflatten(2, (-1, 48)).permute(0, 3, 1, 2)
        for layer, skip in zip(self.up, reversed(skips), strict=True):
            hidden = layer(functional.interpolate(hidden, skip.shape[2:]) + skip)
        return self.mask(hidden).permute(0, 2, 3, 1).flatten(2).sigmoid()


def _spectra(samples: torch.Tensor) -> torch.Tensor:
    window = torch.hann_window(_WINDOW, device=samples.device)
    return torch.stft(samples, _WINDOW, _HOP, window=window, pad_mode="constant", return_complex=True).T


def _bands(spectra: torch.Tensor) -> torch.Tensor:
    size = spectra.abs() * (4 / _WINDOW)
    shared = size[:, _FINE_BINS:].unflatten(1, (-1, _SHARED_BINS)).square().mean(2).sqrt()
    return torch.cat([size[:, 1:_FINE_BINS], shared], 1)


class Separator:
    def __init__(self, device: torch.device, *, weights: Path = _WEIGHTS) -> None:
        self.version = _weights.version("unet", weights)
        self._device = device
        self._network = _weights.load(_UNet(), weights, device)

    def voice(self, samples: Samples) -> Samples:
        """The voice alone, as long and as loud as it was in `samples`, which are mono at 16 kHz."""
        gain, voice = working_gain(samples), np.empty(len(samples), np.float32)
        for frames, keep in chunks(-(-len(samples) // _HOP), context=_CONTEXT_FRAMES):
            start = frames.start * _HOP
            kept = self._masked(samples[start : frames.stop * _HOP], gain)[keep.start * _HOP : keep.stop * _HOP]
            voice[start + keep.start * _HOP :][: len(kept)] = kept
        return voice

    @torch.inference_mode()
    def _masked(self, samples: Samples, gain: float) -> Samples:
        spectra = _spectra(torch.tensor(samples, dtype=torch.float32, device=self._device))
        fine, shared = self._network(gain * _bands(spectra)[None])[0].tensor_split([_FINE_BINS - 1], 1)
        mask = torch.cat([fine[:, :1], fine, shared.repeat_interleave(_SHARED_BINS, 1)], 1)
        window = torch.hann_window(_WINDOW, device=self._device)
        return torch.istft((spectra * mask).T, _WINDOW, _HOP, window=window, length=len(samples)).cpu().numpy()
