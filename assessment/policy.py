"""The choices that decide how a take is judged."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

KeyPolicy = Literal["own", "written"]
RhythmPolicy = Literal["free", "metronome", "ignore"]
Strictness = Literal["lenient", "normal", "strict"]
Scale = Literal["points", "examiner"]

SLOWEST_TEMPO_BPM, FASTEST_TEMPO_BPM = 5, 1000


@dataclass(frozen=True)
class Weights:
    """Each mark's share of the overall mark. Only their proportions matter."""

    pitch: float = 0.7
    rhythm: float = 0.3
    dynamics: float = 0.0

    def __post_init__(self) -> None:
        if not all(0 <= weight < math.inf for weight in (self.pitch, self.rhythm, self.dynamics)):
            raise ValueError("A mark's weight must be zero or more.")


@dataclass(frozen=True)
class Policy:
    key: KeyPolicy = "own"
    rhythm: RhythmPolicy = "free"
    strictness: Strictness = "normal"
    tempo_bpm: float | None = None
    """The tempo that was set, in quarter notes a minute. None means the score's own."""
    weights: Weights = Weights()
    beat_zero_s: float | None = None
    """Where the melody's beat 0 falls in the recording by the device's clock, if a count-in was played."""
    latency_s: float | None = None
    """The device's round trip, if it was measured. Otherwise it is estimated from the take."""
    scale: Scale = "examiner"
    """How verdicts add up to marks: by counting right notes, or on the steeper curve that examiners follow."""

    def __post_init__(self) -> None:
        for name, kind in (("key", KeyPolicy), ("rhythm", RhythmPolicy), ("strictness", Strictness), ("scale", Scale)):
            if (choice := getattr(self, name)) not in get_args(kind):
                raise ValueError(f"The {name} must be one of {', '.join(get_args(kind))}, not {choice!r}.")
        if self.tempo_bpm is not None and not SLOWEST_TEMPO_BPM <= self.tempo_bpm <= FASTEST_TEMPO_BPM:
            allowed = f"from {SLOWEST_TEMPO_BPM} to {FASTEST_TEMPO_BPM} quarter notes a minute"
            raise ValueError(f"The tempo must be {allowed}, not {self.tempo_bpm:g}.")
