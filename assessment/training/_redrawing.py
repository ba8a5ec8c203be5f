"""An example is drawn several times, so its images are changed a little each time. They are (batch, time, ...)."""

import torch
from torch.nn import functional

from assessment.training._voices import FRAMES

CROP_FRAMES = 256
_SPEEDS_OCTAVES = (-0.45, 0.35)


class Crop:
    """A random stretch of each example, at another tempo and the same pitch."""

    def __init__(self, count: int) -> None:
        self._speed = 2 ** torch.empty(count, 1).uniform_(*_SPEEDS_OCTAVES)
        self._start = torch.rand(count, 1) * (FRAMES - 2 - CROP_FRAMES * self._speed)

    def of(self, images: torch.Tensor) -> torch.Tensor:
        at, rows = self._start + torch.arange(CROP_FRAMES) * self._speed, torch.arange(len(images))[:, None]
        between = (at % 1).view(*at.shape, *[1] * (images.ndim - 2))
        return images[rows, at.long()].lerp(images[rows, at.long() + 1], between)

    def times(self, frames: torch.Tensor) -> torch.Tensor:
        """Where the (batch, notes, 2) onsets and offsets of the whole examples lie in the crop."""
        return (frames - self._start[..., None]) / self._speed[..., None]


def tints(count: int, bins: int) -> torch.Tensor:
    """Smooth random curves to add to intensities, (count, 1, bins)."""
    return functional.interpolate(torch.randn(count, 1, 7) * 0.05, bins, mode="linear")


def recoloured(images: torch.Tensor, *, scale: float = 1) -> torch.Tensor:
    """(batch, time, bins, planes) in a colour that drifts, and often with a band that holds only its mean."""
    count, frames, bins, _ = images.shape
    drift = functional.interpolate(torch.randn(count, 1, 8, 5) * 0.025, (frames, bins), mode="bilinear")[:, 0]
    images = images + scale * (1.5 * tints(count, bins) + drift)[..., None]
    hidden = (torch.arange(bins) / bins - torch.rand(count, 1, 1)).abs() < (3 * torch.rand(count, 1, 1) - 1) * 0.0375
    return torch.where(hidden[..., None], images.mean(1, keepdim=True), images)
