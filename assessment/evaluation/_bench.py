"""What every group of accuracy figures is given."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from assessment.engine import Engine
from assessment.evaluation import _datasets
from assessment.evaluation._datasets import LabelledTake
from assessment.report import Report

Figures = Iterator[tuple[str, float]]


@dataclass(frozen=True)
class Bench:
    """An engine and the data to check it on. What several groups need is worked out once."""

    engine: Engine
    data: Path

    @cached_property
    def takes(self) -> list[LabelledTake]:
        return _datasets.ssvd(self.data)

    @cached_property
    def reports(self) -> list[Report]:
        return [self.engine.assess(take.melody, take.audio, take.policy) for take in self.takes]

    @cached_property
    def own_key_reports(self) -> list[Report]:
        """Judged in the singer's own key, as a class's takes are by default."""
        return [self.engine.assess(take.melody, take.audio, replace(take.policy, key="own")) for take in self.takes]


def percent(values: Sequence[float] | np.ndarray) -> float:
    return 100 * float(np.mean(values))
