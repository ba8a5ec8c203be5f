"""Splices singing into the things that beginners do, and plays the result to the page's own recorder in Node."""

import json
import subprocess
from base64 import b64encode
from collections.abc import Iterable
from dataclasses import dataclass
from math import ceil, floor
from pathlib import Path

import numpy as np

RATE = 16_000
COUNT_IN_S = 3.0
_CHUNK = RATE // 10
_TAIL_S = 25
_BEFORE_ONSET_S = 0.03
_AFTER_OFFSET_S = 0.5


@dataclass(frozen=True)
class Singing:
    samples: np.ndarray
    sung: np.ndarray
    """Rows of onset and offset, in seconds."""
    written: np.ndarray
    """Rows of start and end, in seconds from the first note, and pitch."""

    def notes(self, first: int = 0, stop: int | None = None, *, gain_db: float = 0) -> "Part":
        """These of the sung notes, in whole chunks."""
        count = len(self.sung)
        first, stop, _ = slice(first, stop).indices(count)
        start_s = max(self.sung[first, 0] - _BEFORE_ONSET_S, 0)
        end_s = self.sung[stop, 0] - _BEFORE_ONSET_S if stop < count else self.sung[-1, 1] + _AFTER_OFFSET_S
        end_s = min(end_s, self.sung[stop - 1, 1] + _AFTER_OFFSET_S)
        sound = self.samples[round(start_s * RATE) : round(end_s * RATE)] * 10 ** (gain_db / 20)
        samples = self.pause(0.1 * (ceil(end_s * 10) - floor(start_s * 10) + 1)).samples
        lead = round(start_s * RATE) % _CHUNK
        samples[lead : lead + len(sound)] = sound
        return Part(samples, min(self.sung[stop - 1, 1], end_s) - start_s + lead / RATE)

    def pause(self, seconds: float) -> "Part":
        """Noise as loud as the take's quietest moments, and at least 30 dB under its voice."""
        levels = self.samples[: len(self.samples) // _CHUNK * _CHUNK].reshape(-1, _CHUNK).std(axis=1)
        level = np.clip(np.quantile(levels, 0.02), 1e-4, np.quantile(levels, 0.7) / 30)
        return Part(np.tile(np.random.default_rng(0).normal(0, level, _CHUNK), round(seconds * 10)))

    def recording(self, *parts: "Part", written: np.ndarray | None = None) -> "Recording":
        """The parts one after another, between a count-in and a long silence."""
        parts = (self.pause(COUNT_IN_S), *parts, self.pause(_TAIL_S))
        starts_s = np.cumsum([0, *(len(part.samples) / RATE for part in parts[:-1])])
        ends_s = [at + part.sung_s for at, part in zip(starts_s, parts, strict=True) if part.sung_s]
        samples = np.concatenate([part.samples for part in parts])
        return Recording(samples, self.written if written is None else written, max(ends_s, default=COUNT_IN_S))


@dataclass(frozen=True)
class Part:
    samples: np.ndarray
    sung_s: float = 0
    """When its last note ends, if it has any."""


@dataclass(frozen=True)
class Recording:
    samples: np.ndarray
    written: np.ndarray
    finished_s: float

    def as_json(self) -> str:
        notes = [{"start_s": COUNT_IN_S + a, "end_s": COUNT_IN_S + b, "pitch": pitch} for a, b, pitch in self.written]
        pcm = np.round(np.clip(self.samples, -1, 1) * 32767).astype("<i2").tobytes()
        return json.dumps({"notes": notes, "rate": RATE, "pcm": b64encode(pcm).decode()})


@dataclass(frozen=True)
class Outcome:
    wait_s: float
    """From the end of the singing until the recorder stopped: negative if it cut in, and infinite if it never did."""
    countdowns: list[dict]


def replay(recordings: Iterable[Recording]) -> list[Outcome]:
    recordings = list(recordings)
    command = ["node", str(Path(__file__).with_name("replay.js"))]
    lines = "\n".join(recording.as_json() for recording in recordings)
    answers = subprocess.run(command, input=lines, stdout=subprocess.PIPE, text=True, check=True).stdout
    return [
        Outcome((answer["stop_s"] or np.inf) - recording.finished_s, answer["countdowns"])
        for answer, recording in zip(map(json.loads, answers.splitlines()), recordings, strict=True)
    ]


def written_of(melody) -> np.ndarray:
    rows = [(melody.seconds_at(n.beat), melody.seconds_at(n.beat + n.beats), n.pitch) for n in melody.notes]
    return np.array(rows) - [rows[0][0], rows[0][0], 0]


def habits(singing: Singing, rng: np.random.Generator) -> dict[str, Recording]:
    """One recording for each way of getting to the end. The score is moved to a key of its own, between semitones."""
    singing = Singing(singing.samples, singing.sung, singing.written + np.array([0, 0, rng.uniform(-6, 6)]))
    notes, pause, recording, written = singing.notes, singing.pause, singing.recording, singing.written
    anywhere = int(rng.integers(1, len(singing.sung)))

    def thinking(before: int, seconds: float = 4, score: np.ndarray = written) -> Recording:
        return recording(notes(0, before), pause(seconds), notes(before), written=score)

    def then_again(tail: np.ndarray) -> np.ndarray:
        return np.vstack([written, tail + np.array([1, 1, 0]) * (written[-1, 1] - tail[0, 0])])

    wrong = written.copy()
    wrong[:, 2] += rng.choice([-3, -2, -1, 1, 2, 3], len(wrong)) * (rng.random(len(wrong)) < 0.2)
    return {
        "As sung": recording(notes()),
        "Thinks for 2.4 s before the last four notes": thinking(-4, 2.4),
        "Thinks for 4 s before the last two": thinking(-2),
        "Thinks for 4 s before the last": thinking(-1),
        "Thinks for 12 s anywhere": thinking(anywhere, 12),
        "Two thirds of the tempo, and thinks": thinking(-4, score=written * [2 / 3, 2 / 3, 1]),
        "A third of the tempo, and thinks": thinking(-4, score=written * [1 / 3, 1 / 3, 1]),
        "One note in five wrong": recording(notes(), written=wrong),
        "One note in five wrong, and thinks": thinking(-2, score=wrong),
        "Starts again, and thinks": recording(notes(0, anywhere), pause(3), notes(0, -2), pause(4), notes(-2)),
        "Goes back three notes, and thinks": recording(notes(0, -2), pause(1), notes(-5, -2), pause(4), notes(-2)),
        "Thinks before a repeated ending": recording(notes(), pause(4), notes(-4), written=then_again(written[-4:])),
        "Thinks before a repeat of it all": recording(notes(), pause(4), notes(), written=then_again(written)),
        "Thinks, and goes on 15 dB softer": recording(notes(0, anywhere), pause(8), notes(anywhere, gain_db=-15)),
    }
