"""What the engine says of one take. Times are seconds into the recording and pitches are MIDI numbers."""

from dataclasses import dataclass, field
from typing import Any, Literal

from pydantic import TypeAdapter

from assessment.remarks import Remark

Outcome = Literal["correct", "incorrect", "undetermined"]
Fault = Literal["flat", "sharp", "early", "late", "missed"]


@dataclass(frozen=True)
class SungNote:
    onset: float
    offset: float
    pitch: float
    confidence: float = 1.0
    """The transcriber's belief, from 0 to 1, that a note starts here."""
    pitch_doubt: float = 0.0
    """How much the pitch moved during the note, vibrato aside: a standard deviation in semitones."""
    level_db: float = 0.0
    """Loudness in dB below full scale."""


@dataclass(frozen=True)
class Verdict:
    verdict: Outcome
    confidence: float
    """The probability, from 0.5 to 1, of the likelier of "right" and "wrong"."""
    deviation: float | None
    """Semitones sharp, or seconds late; negative for flat or early. None where nothing was measured."""
    p_correct: float
    """The probability that it was right."""
    error: float | None = None
    """What the classifier was given: the size of the fault in tolerances, so that about 1 is the boundary."""
    doubt: float = 0.0
    """The transcriber's doubt about that size, in the same unit."""
    counted: bool = True
    """False keeps it out of the marks: the timing of a missed note, and a note that could not be heard either way."""


@dataclass(frozen=True)
class NoteReport:
    sung: int | None
    """An index into the report's `sung`, or None for a missed note."""
    pitch: Verdict
    onset: Verdict
    offset: Verdict
    expected_pitch: float | None = None
    """The right pitch in the octave and key that the note was judged in."""


@dataclass(frozen=True)
class Marks:
    """From 0 to 100. A mark is None where the policy or the score leaves it out."""

    pitch: int
    rhythm: int | None
    overall: int
    dynamics: int | None = None
    volume: int | None = None
    """Only a song has it."""


@dataclass(frozen=True)
class Curve:
    """The sung pitch every `hop_s` from 0 s, None where nothing is sung."""

    hop_s: float = 0.02
    pitch: tuple[float | None, ...] = ()


@dataclass(frozen=True)
class Stretch:
    """A part of the song that went wrong in one way. Stretches of pitch and of timing may overlap."""

    fault: Fault
    start: float
    end: float
    """Both on the song's clock."""
    take_start: float
    take_end: float
    """Where to hear it in the recording."""
    deviation: float | None
    """Semitones sharp, or seconds late; negative for flat or early. None for a missed stretch."""


@dataclass(frozen=True)
class SongReport:
    """What a take of a song has in place of notes. The fields are those of `assessment.karaoke.rating.Rating`."""

    timeline: tuple[Stretch, ...]
    overlay: Curve
    take_times: tuple[float, ...]


@dataclass(frozen=True)
class Report:
    problem: str | None = None
    """Why the take cannot be judged, as a sentence. There are then no marks and no notes."""
    problem_code: str | None = None
    """The code of that sentence in `assessment.remarks`."""
    marks: Marks | None = None
    key_shift: float | None = None
    """Semitones from the written key to the one the singer started in, octaves included."""
    key_drift: float | None = None
    """Semitones that the singer's key moved from the start to the end."""
    tempo_bpm: float | None = None
    latency_s: float | None = None
    sung: tuple[SungNote, ...] = ()
    notes: tuple[NoteReport, ...] = ()
    warnings: tuple[Remark, ...] = ()
    """Faults of the recording that were not bad enough to stop the judging."""
    advice: tuple[Remark, ...] = ()
    curve: Curve = Curve()
    song: SongReport | None = None
    versions: dict[str, str] = field(default_factory=dict)
    """The methods and weights that made the report."""

    def to_json(self) -> dict[str, Any]:
        return _REPORT.dump_python(self, mode="json")

    @staticmethod
    def from_json(stored: dict[str, Any]) -> "Report":
        return _REPORT.validate_python(stored)


_REPORT = TypeAdapter(Report)
