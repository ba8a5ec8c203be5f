"""A right take gets a good mark in any manner, and the score hides no error. From sound to report."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

from assessment.policy import Policy
from assessment.synthesis import sing
from assessment.synthesis._performance import Syllable, Voice, perform
from tests.assessment.sounds import LONG_TUNE, RATE, TUNE, audio, changed, melody, noise, outcomes, silence, tone

SCALE = melody([60, 62, 64, 65, 67, 69, 71, 72, 71, 69, 67, 65, 64, 62, 60], tempo_bpm=80)


def performed(tune, *, held_s=None, consonant="", vowels="a", **voice):
    syllables = []
    for number, note in enumerate(tune.notes):
        start, end = (0.5 + tune.seconds_at(beat) for beat in (note.beat, note.beat + note.beats))
        syllables.append(
            Syllable(start, start + held_s if held_s else end, note.pitch, consonant, vowels[number % len(vowels)])
        )
    return audio(perform(syllables, Voice(**voice), end + 0.5, np.random.default_rng(0)).samples)


def beside(voice, other, db):
    room = noise(RATE // 2, 0) * np.exp(-np.arange(RATE // 2) / 1400)
    across = signal.fftconvolve(np.resize(other.samples, len(voice.samples)), room)[: len(voice.samples)]
    return audio(voice.samples + across * voice.samples.std() / across.std() * 10 ** (db / 20))


@pytest.mark.parametrize(
    ("tune", "manner"),
    [
        (SCALE, {"vibrato": 0.8, "glide_s": 0.14}),
        (SCALE, {"closure": 1}),
        (replace(SCALE, tempo_bpm=60 / 0.13), {}),
        (replace(SCALE, tempo_bpm=60 / 0.13), {"consonant": "d"}),
        (melody([60, 60, 60, 62, 62, 64, 64, 64]), {"vowels": "aioeu"}),
        (replace(TUNE, tempo_bpm=33), {"consonant": "l"}),
    ],
    ids=["legato with vibrato", "hummed", "quick slurs", "quick syllables", "only the vowel changes", "slow"],
)
def test_every_note_of_a_right_take_is_heard_and_none_is_wrong(engine, tune, manner):
    report = engine.assess(tune, performed(tune, **manner))
    assert [note.sung for note in report.notes] == list(range(len(tune.notes)))
    assert "i" not in outcomes(report.notes, "pitch") + outcomes(report.notes, "onset")
    assert report.marks.overall >= 90


@pytest.mark.parametrize("consonant", ["", "d"])
def test_notes_of_110_ms_are_marked_and_right_in_pitch(engine, consonant):
    assert engine.assess(TUNE, performed(TUNE, held_s=0.11, consonant=consonant, scoop=0.1)).marks.pitch >= 95


def test_plain_tones_of_110_ms_are_not_taken_for_our_click(engine):
    tune = melody([60, 62, 64, 65, 67, 65, 64, 62])
    samples = np.concatenate([part for note in tune.notes for part in (silence(0.49), tone(note.pitch, 0.11))])
    assert outcomes(engine.assess(tune, audio(np.pad(samples, (0, RATE)))).notes, "pitch") == "c" * 8


@pytest.mark.parametrize("place", [3, 7, 11])
def test_a_legato_semitone_that_was_not_sung_is_wrong_and_keeps_its_sung_pitch(engine, place):
    sung = changed(SCALE, place, pitch=SCALE.notes[place + (1 if place == 11 else -1)].pitch)
    report = engine.assess(SCALE, performed(sung, vibrato=0.5))
    assert [at for at, note in enumerate(report.notes) if note.pitch.verdict == "incorrect"] == [place]
    heard = report.notes[place].sung
    assert heard is None or report.sung[heard].pitch == pytest.approx(sung.notes[place].pitch, abs=0.15)


@pytest.mark.parametrize("place", [3, 5, 7, 11])
def test_the_slide_towards_a_note_that_never_came_does_not_stand_for_it(engine, place):
    samples = performed(SCALE, vibrato=0.5, glide_s=0.14).samples.copy()
    start, end = (round(RATE * (0.5 + SCALE.seconds_at(beat))) for beat in (place + 0.1, place + 1))
    samples[start:end] = 0
    notes = engine.assess(SCALE, audio(samples)).notes
    assert [at for at, note in enumerate(notes) if note.pitch.verdict != "correct"] == [place]
    assert notes[place].pitch.verdict == "incorrect"


def test_an_octave_leap_sung_as_a_repeated_note_is_wrong(engine):
    written, sung = melody([60, 72, 60, 64, 67, 55, 67, 60]), melody([60, 60, 60, 64, 67, 67, 67, 60])
    report = engine.assess(written, sing(sung))
    assert outcomes(report.notes, "pitch") == "ciccci" + "cc"
    assert report.advice[0].text == "Bar 1: the leap to do was an octave too low. Make the jump bigger."


def test_a_missed_note_is_one_fault(engine):
    gapped = replace(TUNE, notes=TUNE.notes[:6] + TUNE.notes[7:])
    marks = engine.assess(TUNE, sing(gapped), Policy(scale="points")).marks
    assert (marks.pitch, marks.rhythm) == (92, 100)


@pytest.fixture(scope="module")
def with_rests():
    pitches = [note.pitch for note in LONG_TUNE.notes]
    tune = melody([pitch for start in range(0, 24, 6) for pitch in (*pitches[start : start + 6], None, None)])
    return tune, sing(tune), sing(melody([54, 56, 58, 61, 63, 58, 56, 51], tempo_bpm=83), seed=1, lead_s=0.1)


def test_a_neighbour_costs_nothing_and_is_warned_of(engine, with_rests):
    tune, voice, other = with_rests
    alone, crowded = (engine.assess(tune, take) for take in (voice, beside(voice, other, -12)))
    assert (alone.warnings, [warning.code for warning in crowded.warnings]) == ((), ["other_voices"])
    assert crowded.marks.overall >= alone.marks.overall - 5


def test_the_singers_own_soft_phrase_is_no_other_voice(engine):
    tune = replace(LONG_TUNE, notes=tuple(replace(n, dynamic=2 if 8 <= n.beat < 16 else 6) for n in LONG_TUNE.notes))
    report = engine.assess(LONG_TUNE, sing(tune))
    assert (report.marks.overall, report.warnings) == (100, ())
