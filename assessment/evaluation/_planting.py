"""Real takes with known trouble put in: a bad room, stumbles, wrong notes and timing errors."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import signal

from assessment._frames import RATE, Floats, at_working_rate
from assessment.audio import Audio, Samples
from assessment.evaluation._datasets import LabelledTake
from scores.melody import Melody

_LEAD_S = 0.04  # Cuts fall this long before an onset.
_FADE = np.linspace(0, 1, RATE // 200, dtype=np.float32)


def in_a_bad_room(audio: Audio, room: Samples, noise: Samples) -> Audio:
    """With reverberation 6 dB, noise 15 dB and a metronome 10 dB below the voice, by RMS over the whole take."""
    voice = at_working_rate(audio)
    times = np.arange(len(voice)) / RATE % 0.6
    click = np.sin(2000 * np.pi * times) * np.exp(-times / 0.01)
    return _mixed(voice, (_through(room, voice), -6), (np.resize(noise, len(voice)), -15), (click, -10))


def with_a_neighbour(audio: Audio, other: Audio, room: Samples, *, db: float = -12) -> Audio:
    """With another singer heard through the room all the while, at `db` against the voice by RMS."""
    voice = at_working_rate(audio)
    return _mixed(voice, (_through(room, np.resize(at_working_rate(other), len(voice))), db))


def _through(room: Samples, sound: Samples) -> Samples:
    return signal.fftconvolve(sound, room[np.abs(room).argmax() :])[: len(sound)]


def _mixed(voice: Samples, *parts_and_db: tuple[Floats, float]) -> Audio:
    mixed = voice + sum(part * voice.std() / part.std() * 10 ** (db / 20) for part, db in parts_and_db)
    return Audio(np.asarray(mixed, dtype=np.float32), RATE)


def stumbles(take: LabelledTake, rng: np.random.Generator) -> list[tuple[Audio, Floats]]:
    """The take spliced to skip three notes, to repeat four, and to restart after five.

    Each comes with rows of onset and place for the notes that it holds.
    """
    cuts, end = take.aligned[:, 0] - _LEAD_S, take.audio.duration_s
    at = int(rng.integers(6, len(cuts) - 8))
    plans = ([(0, cuts[at]), (cuts[at + 3], end)], [(0, cuts[at + 4]), (cuts[at], end)], [(0, cuts[5]), (cuts[0], end)])
    spliced = []
    for plan in plans:
        rows, elapsed = [], 0.0
        for start, stop in plan:
            inside = take.aligned[(take.aligned[:, 0] >= start) & (take.aligned[:, 0] < stop)]
            rows += [(onset - start + elapsed, place) for onset, _, place in inside if place >= 0]
            elapsed += stop - start
        spliced.append((_splice(take.audio, plan), np.array(rows)))
    return spliced


def well_spaced(places: Sequence[int], count: int, rng: np.random.Generator) -> list[int]:
    """One of the places from the first half of each of `count` equal parts."""
    return [int(rng.choice(part[: len(part) // 2 + 1])) for part in np.array_split(places, count)]


def with_wrong_notes(melody: Melody, places: Sequence[int], rng: np.random.Generator, *, most: int = 4) -> Melody:
    """With each of the places moved up or down, by 1 to `most` semitones."""
    notes, moves = list(melody.notes), [move for move in range(-most, most + 1) if move]
    for place in places:
        notes[place] = replace(notes[place], pitch=notes[place].pitch + int(rng.choice(moves)), name="")
    return replace(melody, notes=tuple(notes))


def with_hesitations(take: LabelledTake, places: Sequence[int], pause_s: float) -> Audio:
    """With silence put in before each of the places."""
    cuts = [onset - _LEAD_S for onset, _, place in take.aligned if place in places]
    return _splice(take.audio, list(zip([0, *cuts], [*cuts, take.audio.duration_s], strict=True)), pause_s=pause_s)


def with_cut_notes(take: LabelledTake, places: Sequence[int], kept: float) -> Audio:
    """With each of the places silenced after the share `kept` of the time to the next note."""
    samples = at_working_rate(take.audio).copy()
    for (onset, _, place), following in zip(take.aligned, take.aligned[1:, 0], strict=False):
        if place in places:
            start, stop = round((onset + kept * (following - onset)) * RATE), round((following - _LEAD_S) * RATE)
            samples[start - len(_FADE) : start] *= _FADE[::-1]
            samples[start:stop] = 0
    return Audio(samples, RATE)


def without_notes(take: LabelledTake, places: Sequence[int]) -> Audio:
    """With each of the places silenced from its label's onset to its offset. The take has a label for each place."""
    samples = at_working_rate(take.audio).copy()
    for start, stop in np.round(take.labels[list(places), :2] * RATE).astype(int):
        samples[start - len(_FADE) : start] *= _FADE[::-1]
        samples[start:stop] = 0
        samples[stop : stop + len(_FADE)] *= _FADE
    return Audio(samples, RATE)


def _splice(audio: Audio, plan: Sequence[tuple[float, float]], *, pause_s: float = 0.0) -> Audio:
    samples, pieces = at_working_rate(audio), []
    for start, stop in plan:
        piece = samples[max(round(start * RATE), 0) : round(stop * RATE)].copy()
        piece[: len(_FADE)] *= _FADE
        piece[-len(_FADE) :] *= _FADE[::-1]
        pieces.append(np.pad(piece, (0, round(pause_s * RATE))))
    return Audio(np.concatenate(pieces), RATE)
