"""The training loop that the networks share."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import torch
from rich.progress import Progress

from assessment.training._muon import Muon

Example = tuple[np.ndarray, ...]

_CHECKPOINT_STEPS = 250


@dataclass(frozen=True)
class Schedule:
    steps: int
    batch: int
    fresh: int
    """New examples a step. Making one costs more than learning from it, so the rest of a batch is drawn again."""
    rate: float
    seed: int
    pool: int = 1200
    """How many of the latest examples a batch is drawn from."""


def fit(
    network: torch.nn.Module,
    make_example: Callable[[np.random.Generator], Example],
    loss_of: Callable[..., torch.Tensor],
    schedule: Schedule,
    checkpoint: Path,
) -> None:
    """Trains in place. Every draw is seeded by its number, so a run that resumes ends as an unbroken one would."""
    optimiser = Muon(network.parameters())
    done = 0
    if saved := _resumable(checkpoint, network):
        network.load_state_dict(saved["network"])
        optimiser.load_state_dict(saved["optimiser"])
        done = saved["step"]
    pool: deque[Example] = deque(maxlen=schedule.pool)
    made, losses = max(done * schedule.fresh + 4 * schedule.batch - schedule.pool, 0), []
    network.train()
    with Progress() as progress:
        task = progress.add_task("Training", total=schedule.steps, completed=done)
        for step in range(done + 1, schedule.steps + 1):
            while made < step * schedule.fresh + 4 * schedule.batch:
                pool.append(make_example(np.random.default_rng([schedule.seed, 0, made])))
                made += 1
            rng = np.random.default_rng([schedule.seed, 1, step])
            torch.manual_seed(int(rng.integers(2**31)))
            batch = [pool[index] for index in rng.choice(len(pool), schedule.batch, replace=False)]
            loss = loss_of(*(torch.from_numpy(np.stack(part).astype(np.float32)) for part in zip(*batch, strict=True)))
            for group in optimiser.param_groups:
                group["lr"] = schedule.rate * min(step / 100, 1, 1.5 * (1 - step / schedule.steps) + 0.005)
            optimiser.zero_grad()
            loss.backward()
            torch.nn.utils.clip_grad_norm_(network.parameters(), 1.0, error_if_nonfinite=True)
            optimiser.step()
            losses.append(loss.item())
            progress.advance(task)
            if step % _CHECKPOINT_STEPS == 0 or step == schedule.steps:
                partial = checkpoint.with_suffix(".partial")
                torch.save(
                    {"network": network.state_dict(), "optimiser": optimiser.state_dict(), "step": step}, partial
                )
                partial.replace(checkpoint)
                print(f"step {step}: loss {np.mean(losses[-_CHECKPOINT_STEPS:]):.4f}", flush=True)


def _resumable(checkpoint: Path, network: torch.nn.Module) -> dict[str, Any] | None:
    """A checkpoint of a network with other layers is kept under another name, and training starts afresh."""
    if not checkpoint.exists():
        return None
    saved: dict[str, Any] = torch.load(checkpoint, weights_only=True)
    theirs, ours = ({name: w.shape for name, w in state.items()} for state in (saved["network"], network.state_dict()))
    if theirs == ours:
        return saved
    kept = checkpoint.replace(checkpoint.with_suffix(".outdated"))
    print(f"{checkpoint} is of another network. It is kept as {kept.name}, and training starts again.", flush=True)
    return None
