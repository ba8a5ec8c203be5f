"""What every group of accuracy figures is given."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from assessment._frames import Floats
from assessment.engine import Engine, _Listening
from assessment.evaluation import _datasets, _measures
from assessment.evaluation._datasets import LabelledTake
from assessment.grading.classifier import shipped_standard
from assessment.policy import Policy
from assessment.report import Report
from scores.melody import Melody

Figures = Iterator[tuple[str, float]]


@dataclass(frozen=True)
class Bench:
    """An engine and the data to check it on. What several groups need is worked out once."""

    engine: Engine
    data: Path
    _heard: dict[str, _Listening] = field(default_factory=dict, init=False, repr=False, compare=False)

    def _listen(self, take: LabelledTake) -> _Listening:
        """What the engine hears in a take before it sees a score."""
        if take.name not in self._heard:
            self._heard[take.name] = self.engine._listen(take.audio)
        return self._heard[take.name]

    def _assess(self, take: LabelledTake, melody: Melody, policy: Policy) -> Report:
        """The report that the engine gives on the take's sound, against any melody."""
        return self.engine._report(melody, take.audio, self._listen(take), policy, shipped_standard())

    @cached_property
    def takes(self) -> list[LabelledTake]:
        return _datasets.ssvd(self.data)

    @cached_property
    def reports(self) -> list[Report]:
        return [self._assess(take, take.melody, take.policy) for take in self.takes]

    @cached_property
    def own_key_reports(self) -> list[Report]:
        """Judged in the singer's own key, as a class's takes are by default."""
        return [self._assess(take, take.melody, replace(take.policy, key="own")) for take in self.takes]


def percent(values: Sequence[float] | np.ndarray) -> float:
    return 100 * float(np.mean(values))


def transcription_figures(pairs: Sequence[tuple[Floats, Floats]]) -> Figures:
    """The F-measures of a transcriber, from each take's labelled notes and those that it found."""
    corrected = [(_datasets.corrected(labels), found) for labels, found in pairs]
    yield "Onset F", percent([_measures.onset_f(*pair) for pair in pairs])
    yield "Offset F", percent([_measures.offset_f(*pair) for pair in pairs])
    yield "Note F", percent([_measures.note_f(*pair) for pair in pairs])
    yield "Note F, corrected", percent([_measures.note_f(*pair) for pair in corrected])
    yield "Note F with offset", percent([_measures.note_f(*pair, with_offset=True) for pair in pairs])
