"""Everything the engine says in words, by code, so that a stored report can be shown in any language."""

from collections.abc import Callable
from dataclasses import dataclass, field


def gettext_noop(template: str) -> str:
    """Marks a sentence for `makemessages` without importing Django."""
    return template


_TEMPLATES = {
    # Problems, which stop a take from being judged.
    "no_singing": gettext_noop("No singing heard. Check that the right microphone is on, and sing closer to it."),
    "clipped": gettext_noop(
        "The microphone was overloaded, so the sound is distorted. Move it further away or turn it down."
    ),
    "too_noisy": gettext_noop(
        "The noise is as loud as the singing. Find a quieter place, or sing closer to the microphone."
    ),
    "barely_started": gettext_noop("Only the first few notes were heard. Try again, and keep going to the end."),
    "wrong_tune": gettext_noop("This sounds like a different tune. Check that it is the right exercise and recording."),
    # A problem or a warning.
    "other_voices": gettext_noop(
        "Someone else could be heard singing, so it was hard to tell which notes were yours. "
        "Hold the microphone closer, or find a quieter place."
    ),
    # Warnings.
    "some_clipping": gettext_noop("The microphone overloaded on the loudest notes. Move it a little further away."),
    "noisy": gettext_noop("There is a lot of background noise, so the marks are less sure than usual."),
    "accompanied": gettext_noop(
        "Music was playing too. It was filtered out, but the marks are surer when the microphone hears only the voice."
    ),
    "quiet": gettext_noop("The recording is very quiet. Sing closer to the microphone."),
    "maybe_wrong_tune": gettext_noop("Much of this was hard to match to the score. Is it the right exercise?"),
    # Advice.
    "well_done": gettext_noop("Well sung. Nothing here needs fixing."),
    "nearly_there": gettext_noop("Nothing was clearly wrong. Sing it once more, and aim for the middle of each note."),
    "started_off_key": gettext_noop(
        "You started %(how_far)s. Listen to the starting pitch and hum it before you begin."
    ),
    "sinking": gettext_noop(
        "The pitch sank as you went on. Keep the breath moving, and think of the steps down as small."
    ),
    "rising": gettext_noop("The pitch crept up as you went on. Stay relaxed, and keep the first note in your ear."),
    "slipped": gettext_noop("Bar %(bar)s: %(syllable)s was %(how_far)s, and you carried on in that key."),
    "often_flat": gettext_noop("From bar %(bar)s, %(syllable)s was flat several times. Think of it a little higher."),
    "often_sharp": gettext_noop("From bar %(bar)s, %(syllable)s was sharp several times. Think of it a little lower."),
    "steps_narrow": gettext_noop("Your steps up and down were too small. Make the steps bigger."),
    "steps_wide": gettext_noop("Your steps up and down were too big. Make the steps smaller."),
    "leap_narrow": gettext_noop("Bar %(bar)s: the leap to %(syllable)s was %(how_far)s. Make the jump bigger."),
    "leap_wide": gettext_noop("Bar %(bar)s: the leap to %(syllable)s was %(how_far)s. Make the jump smaller."),
    "note_out": gettext_noop("Bar %(bar)s: %(syllable)s was %(how_far)s."),
    "run_together": gettext_noop("Bar %(bar)s: the repeated notes ran together. Give each one its own syllable."),
    "stopped_early": gettext_noop("You stopped in bar %(bar)s. Keep going to the end, even after a mistake."),
    "missed_note": gettext_noop("Bar %(bar)s: %(syllable)s was left out."),
    "missed_notes": gettext_noop("Bar %(bar)s: some notes were left out, from %(syllable)s on."),
    "went_back": gettext_noop(
        "Bar %(bar)s: you went back or added notes. In sight-singing, it is better to keep going."
    ),
    "very_slow": gettext_noop("You sang much slower than the set tempo. When the notes feel safe, try it faster."),
    "very_fast": gettext_noop("You sang much faster than the set tempo. Take your time, and count the beats."),
    "rushing": gettext_noop("You sped up as you went on. Tap the beat while you sing."),
    "dragging": gettext_noop("You slowed down as you went on. Look one note ahead, and keep the beat moving."),
    "ahead_of_the_click": gettext_noop("You rushed ahead of the click. Listen for it on the long notes."),
    "behind_the_click": gettext_noop("You fell behind the click. Breathe early, and look one note ahead."),
    "dotted_evened": gettext_noop(
        "Bar %(bar)s: the dotted rhythm was evened out. Hold the long note, and keep the short one quick."
    ),
    "came_early": gettext_noop("Bar %(bar)s: %(syllable)s came in early. Count what comes before it in full."),
    "came_late": gettext_noop("Bar %(bar)s: %(syllable)s came in late."),
    "cut_short": gettext_noop("Bar %(bar)s: %(syllable)s was cut short. Hold it for its full length."),
    "held_over": gettext_noop("Bar %(bar)s: %(syllable)s was held into the rest."),
    "dynamics": gettext_noop("Make more of the difference between loud and soft."),
}
_PHRASES = {
    gettext_noop("a little flat"),
    gettext_noop("a little sharp"),
    gettext_noop("a semitone flat"),
    gettext_noop("a semitone sharp"),
    gettext_noop("a tone flat"),
    gettext_noop("a tone sharp"),
    gettext_noop("much too low"),
    gettext_noop("much too high"),
    gettext_noop("an octave too low"),
    gettext_noop("an octave too high"),
}


@dataclass(frozen=True)
class Remark:
    code: str
    text: str
    """The sentence in English."""
    values: dict[str, str] = field(default_factory=dict)
    notes: tuple[int, ...] = ()
    """Indices of the melody's notes that it is about."""


def sentence(code: str, values: dict[str, str] | None = None, *, translate: Callable[[str], str] = str) -> str:
    """The sentence for a problem, warning or piece of advice. A site passes its `gettext` as `translate`."""
    words = {name: translate(value) if value in _PHRASES else value for name, value in (values or {}).items()}
    return translate(_TEMPLATES[code]) % words


def remark(code: str, *, notes: tuple[int, ...] = (), **values: object) -> Remark:
    words = {name: str(value) for name, value in values.items()}
    return Remark(code, sentence(code, words), words, notes)
