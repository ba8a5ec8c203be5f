"""What our networks say of every frame: whether a note starts there, ends there, or is sounding."""

import numpy as np
import torch
from scipy import ndimage, special
from torch import nn

from assessment._frames import Floats
from assessment.transcription._measuring import weighted_median

SHORTEST_FRAMES = 5


class EdgeHead(nn.Module):
    """The layers before it run on every second frame, which halves their cost, so each step answers for two."""

    def __init__(self, inputs: int) -> None:
        super().__init__()
        self.layers = nn.Sequential(nn.Linear(inputs, 64), nn.ReLU(), nn.Linear(64, 6))

    def forward(self, context: torch.Tensor, frames: int) -> torch.Tensor:
        """Logits of shape (batch, frames, 3) for onset, offset and activity."""
        return self.layers(context).reshape(len(context), -1, 3)[:, :frames] - 2


def median_length(offset: Floats, activity: Floats) -> int:
    """In frames. The probabilities run from a note's onset to at most the next, and are over `SHORTEST_FRAMES` long.

    It is the median of the possible ends. In a slow fade, the single likeliest frame can be anywhere.
    """
    sounding = np.cumsum(activity - 0.5)
    evidence = 0.25 * sounding + np.log(ndimage.gaussian_filter1d(offset, 1.0) + 0.01)
    lengths = np.arange(SHORTEST_FRAMES, len(evidence), dtype=float)
    return int(weighted_median(lengths, special.softmax(evidence[SHORTEST_FRAMES:])))
