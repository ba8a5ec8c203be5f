"""What the page plays and shows, and when, in seconds from the start of the recording."""

from dataclasses import dataclass
from math import ceil

from scores.melody import Bar, Melody

_BEFORE_FIRST_CLICK_S = 0.3
_FEWEST_CLICKS = 3
_EPSILON = 1e-6


@dataclass(frozen=True)
class Click:
    at_s: float
    count: int
    """Its beat of the bar, from 1."""


@dataclass(frozen=True)
class Cue:
    start_s: float
    end_s: float
    ids: tuple[str, ...]
    pitch: int | None = None
    """MIDI number, by which the page knows when the last note has been sung."""


@dataclass(frozen=True)
class Cues:
    clicks: tuple[Click, ...]
    """The count-in."""
    metronome: tuple[Click, ...]
    """From there to the end."""
    beat_zero_s: float
    notes: tuple[Cue, ...]


def cues_for(melody: Melody, tempo_bpm: float | None = None, *, metronome: bool = False) -> Cues:
    """The count-in starts on a downbeat and runs up to the first note, so a pickup falls on its own beat."""
    count_in = _count_in(melody)
    beat_zero_s = _BEFORE_FIRST_CLICK_S - count_in[0][0] * 60 / (tempo_bpm or melody.tempo_bpm)

    def at(beat: float) -> float:
        if beat < 0:
            return beat_zero_s + beat * 60 / (tempo_bpm or melody.tempo_bpm)
        return beat_zero_s + melody.seconds_at(beat, tempo_bpm=tempo_bpm)

    return Cues(
        clicks=tuple(Click(at(beat), count) for beat, count in count_in),
        metronome=tuple(Click(at(beat), count) for beat, count in _beats(melody)) if metronome else (),
        beat_zero_s=beat_zero_s,
        notes=tuple(Cue(at(note.beat), at(note.beat + note.beats), note.ids, note.pitch) for note in melody.notes),
    )


def _count_in(melody: Melody) -> list[tuple[float, int]]:
    """(beat of the melody, count) for each click."""
    first = melody.bars[0] if melody.bars else Bar(1, 0.0, 4.0)
    counts, pulse = _counting(first)
    bar_beats = counts * pulse
    start = first.beats % bar_beats - bar_beats if first.beats < bar_beats else -bar_beats
    while start + (_FEWEST_CLICKS - 1) * pulse > -_EPSILON:
        start -= bar_beats
    clicks: list[tuple[float, int]] = []
    while (beat := start + len(clicks) * pulse) < melody.notes[0].beat - _EPSILON:
        clicks.append((beat, len(clicks) % counts + 1))
    return clicks


def _beats(melody: Melody) -> list[tuple[float, int]]:
    """(beat of the melody, count) for each click from the first note to the end of the last."""
    start, end = melody.notes[0].beat, melody.notes[-1].beat + melody.notes[-1].beats
    clicks: list[tuple[float, int]] = []
    lacking = 0.0
    for index, bar in enumerate(melody.bars):
        counts, pulse = _counting(bar)
        short_by = max(counts * pulse - bar.beats, 0.0)
        # A pickup is the end of a bar, and so is the second half of a bar that a repeat sign cuts in two.
        is_upbeat = index == 0 or abs(bar.beats - lacking) < _EPSILON
        downbeat = bar.beat - short_by if is_upbeat else bar.beat
        lacking = 0.0 if is_upbeat else short_by
        for count in range(ceil((bar.beat + bar.beats - downbeat) / pulse - _EPSILON)):
            if max(bar.beat, start) - _EPSILON < (beat := downbeat + count * pulse) < end - _EPSILON:
                clicks.append((beat, count % counts + 1))
    return clicks


def _counting(bar: Bar) -> tuple[int, float]:
    """How many are counted in a full bar, and the quarter notes in each. 6/8 is counted in two."""
    upper, lower = bar.metre
    counts = upper // 3 if upper > 3 and upper % 3 == 0 else upper
    return counts, upper * 4 / lower / counts
