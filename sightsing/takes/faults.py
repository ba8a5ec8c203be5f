"""Which faults a note has, for everything that names or counts them. A verdict that does not count is no fault."""

from assessment.report import NoteReport, Outcome


def is_missed(note: NoteReport) -> bool:
    """Whether it was left out. One that was hard to hear and then voted wrong may well have been sung."""
    is_voted = note.pitch.confidence == 1  # The machine is never certain.
    was_hard_to_hear = is_voted and not note.offset.counted
    return note.sung is None and note.pitch.verdict == "incorrect" and not was_hard_to_hear


def timing_of(note: NoteReport) -> Outcome:
    """Its start and its end together. A missed note is one fault, so nothing is known of its timing."""
    if is_missed(note) or not note.onset.counted:
        return "undetermined"
    return "incorrect" if note.offset.counted and note.offset.verdict == "incorrect" else note.onset.verdict
