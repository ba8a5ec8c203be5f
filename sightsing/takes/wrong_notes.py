"""The note that was sung in place of a written one, and where it lies on the staff."""

from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from scores.melody import Note
from scores.solfege import scale_degree, syllable
from sightsing.takes.aids import Syllables
from sightsing.takes.naming import note_name

ANOTHER_NOTE_SEMITONES = 0.75
"""Any nearer, and it is the right note out of tune."""


@dataclass(frozen=True)
class WrongNote:
    words: str
    steps: int
    """Lines and spaces above the written note."""
    accidental: str


def sung_instead(note: Note, deviation: float, syllables: Syllables) -> WrongNote | None:
    if abs(deviation) < ANOTHER_NOTE_SEMITONES:
        return None
    semitones = round(deviation)
    sung = replace(note, pitch=note.pitch + semitones, name="")
    (written_degree, _alter), (degree, alter) = scale_degree(note), scale_degree(sung)
    within_octave = degree - written_degree
    steps = within_octave + 7 * round(semitones / 12 - within_octave / 7)
    # On the written note's own line, only the sign tells the two apart.
    accidental = (syllable(sung, "letters")[1:] or "♮") if alter or steps == 0 else ""
    return WrongNote(_words(semitones) % {"note": note_name(sung, syllables)}, steps, accidental)


def _words(semitones: int) -> str:
    """An octave away, the name alone would be that of the right note."""
    if semitones % 12:
        return _("It sounded like %(note)s")
    return _("It sounded like a higher %(note)s") if semitones > 0 else _("It sounded like a lower %(note)s")
