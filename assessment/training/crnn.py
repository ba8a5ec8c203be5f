"""Trains Yang's onset detector with the weighted loss of equation 1, on windows of 43 frames."""

from functools import partial
from pathlib import Path

import numpy as np
import torch
from torch.nn import functional

from assessment._frames import HOP_S
from assessment.training._corpus import Corpus
from assessment.training._heard import heard_clip
from assessment.training._loop import Example, Schedule, fit
from assessment.training._redrawing import tints
from assessment.training._voices import FRAMES
from assessment.transcription._crnn import BINS, GROUP, STRIDE, WINDOW, OnsetNetwork, spectrogram

STEPS = 1500
_POSITIVE_WEIGHT = 5.0
_ONSET_S = 0.02  # Frames this near to an onset are positive.


def train(corpus: Corpus, checkpoint: Path, *, steps: int = STEPS, seed: int = 0) -> torch.nn.Module:
    torch.manual_seed(seed)
    network = OnsetNetwork()
    schedule = Schedule(steps, batch=24, fresh=3, rate=3e-3, seed=seed)
    fit(network, partial(_example, corpus), partial(_loss, network), schedule, checkpoint)
    return network.half()


def _example(corpus: Corpus, rng: np.random.Generator) -> Example:
    clip = heard_clip(corpus, rng)
    assert clip.notes is not None
    away_s = np.abs(np.arange(0, FRAMES, STRIDE)[:, None] * HOP_S - clip.notes[:, 0]).min(axis=1, initial=1)
    return spectrogram(clip.samples, range(FRAMES)), away_s < _ONSET_S


def _loss(network: torch.nn.Module, images: torch.Tensor, onsets: torch.Tensor) -> torch.Tensor:
    rows = torch.arange(len(images))[:, None]
    frames = torch.randint(images.shape[1] - WINDOW, rows.shape) + torch.arange(WINDOW)
    logits = network((images[rows, frames] + tints(len(images), BINS)).relu())
    targets = onsets[rows, frames[:, GROUP // 2 : -(GROUP // 2)]]
    return functional.binary_cross_entropy_with_logits(logits, targets, pos_weight=torch.tensor(_POSITIVE_WEIGHT))
