"""The default transcriber: a convolutional and recurrent network that marks onsets, offsets and activity."""

from pathlib import Path

import numpy as np
import torch
from torch import nn

from assessment import _weights
from assessment._frames import Floats, chunks, frame_count
from assessment._layers import Context, as_image, as_sequence, block
from assessment.audio import Samples
from assessment.pitch import PitchCurve
from assessment.transcription import Segmentation
from assessment.transcription._edges import EdgeHead
from assessment.transcription._note_decoding import decode
from assessment.transcription._note_features import BANDS, MOVEMENTS, note_features, usual_sound

WEIGHTS = _weights.FOLDER / "notes.pt"
_WIDTH = 96
_DROPOUT = 0.1


class NoteNetwork(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.spectral = nn.Sequential(
            block(2, 16, (5, 5), (2, 2)), block(16, 24, (3, 3), (1, 2)), block(24, 32, (3, 3), (1, 2))
        )
        self.dropout = nn.Dropout(_DROPOUT)
        self.join = block(32 * BANDS // 8, _WIDTH, (1, 1))
        self.movement = block(MOVEMENTS, _WIDTH, (1, 5), (1, 2))
        self.context = Context(_WIDTH, (1, 2, 4, 8), dropout=_DROPOUT)
        self.edges = EdgeHead(2 * _WIDTH)

    def forward(self, bands: torch.Tensor, movements: torch.Tensor) -> torch.Tensor:
        """Logits of shape (batch, time, 3) for onset, offset and activity."""
        spectral = as_sequence(self.spectral(bands.permute(0, 3, 1, 2)))
        hidden = self.join(as_image(self.dropout(spectral))) + self.movement(as_image(movements))
        return self.edges(self.context(hidden), bands.shape[1])


class NetworkTranscriber:
    def __init__(self, device: torch.device, *, weights: Path = WEIGHTS) -> None:
        self.version = _weights.version("network", weights)
        self._device = device
        self._network = _weights.load(NoteNetwork(), weights, device)

    def segment(self, samples: Samples, curve: PitchCurve) -> Segmentation:
        return decode(self.logits(samples, curve), curve)

    @torch.inference_mode()
    def logits(self, samples: Samples, curve: PitchCurve) -> Floats:
        parts, usual = [], usual_sound(samples, curve)
        for frames, keep in chunks(frame_count(samples), context=80):
            features = note_features(samples, curve, frames, usual)
            inputs = (torch.from_numpy(part).to(self._device)[None] for part in features)
            parts.append(self._network(*inputs)[0, keep].cpu().numpy())
        return np.concatenate(parts)
