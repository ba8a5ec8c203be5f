"""Trains the note network on real, bent and synthetic singing, heard through the shipped pitch tracker."""

from functools import partial
from pathlib import Path

import torch

from assessment.training._corpus import Corpus
from assessment.training._edge_loss import edge_losses, edge_targets
from assessment.training._loop import Schedule, fit
from assessment.training._note_examples import NoteExamples
from assessment.training._redrawing import Crop, recoloured
from assessment.transcription._note_decoding import EDGE_FRAMES
from assessment.transcription._note_network import NoteNetwork

STEPS = 7000


def train(corpus: Corpus, checkpoint: Path, *, steps: int = STEPS, seed: int = 0) -> torch.nn.Module:
    examples = NoteExamples(corpus)
    torch.manual_seed(seed)
    network = NoteNetwork()
    schedule = Schedule(steps, batch=16, fresh=2, rate=4e-3, seed=seed, pool=4000)
    fit(network, examples.make, partial(_loss, network), schedule, checkpoint)
    return network


def _loss(
    network: torch.nn.Module,
    bands: torch.Tensor,
    movements: torch.Tensor,
    notes: torch.Tensor,
    taught: torch.Tensor,
    share: torch.Tensor,
) -> torch.Tensor:
    crop = Crop(len(bands))
    logits = network(recoloured(crop.of(bands), scale=3), crop.of(movements))
    targets = edge_targets(crop.times(notes), spread=EDGE_FRAMES).lerp(crop.of(taught), share)
    return edge_losses(logits, targets) @ torch.tensor([2.0, 1.0, 0.5])
