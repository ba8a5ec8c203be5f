import numpy as np
import pytest
from scipy import ndimage, signal

from assessment.synthesis import sing
from assessment.synthesis._performance import Syllable, Voice, perform
from tests.assessment.sounds import RATE, TUNE, audio, melody, noise, played, silence, tone

PITCHES = [note.pitch for note in TUNE.notes]


def pitches(notes):
    return [note.pitch for note in notes]


@pytest.mark.parametrize("rate", [8000, 16_000, 24_000, 44_100, 48_000, 96_000])
def test_every_sample_rate_gives_the_same_pitches(engine, rate):
    assert pitches(engine.transcribe(played(TUNE, rate=rate))) == pytest.approx(PITCHES, abs=0.05)


def test_a_very_quiet_take_gives_the_same_pitches(engine):
    assert pitches(engine.transcribe(audio(played(TUNE).samples / 1000))) == pytest.approx(PITCHES, abs=0.05)


def test_a_bass_with_no_fundamental_is_in_the_right_octave(engine):
    low = [36, 38, 40, 41, 43]
    assert pitches(engine.transcribe(played(melody(low), harmonics=range(2, 10)))) == pytest.approx(low, abs=0.05)


def test_a_child_up_to_e6_is_in_the_right_octave(engine):
    high = [79, 81, 83, 84, 86, 88]
    assert pitches(engine.transcribe(sing(melody(high)))) == pytest.approx(high, abs=0.1)


def test_wide_vibrato_with_a_burst_of_noise_is_one_note_in_tune(engine):
    note = tone(69 + 0.8 * np.sin(2 * np.pi * 6 * np.arange(2 * RATE) / RATE))
    note[RATE : RATE + 960] += noise(960, -15)
    heard = engine.transcribe(audio(np.concatenate([silence(0.5), note, silence(0.5)])))
    assert pitches(heard) == pytest.approx([69], abs=0.1)


@pytest.mark.parametrize("closure", [0, 1], ids=["one vowel", "hummed"])
def test_every_note_of_a_slurred_tune_is_found(engine, closure):
    syllables = [Syllable(0.5 + n / 2, 1 + n / 2, pitch) for n, pitch in enumerate(PITCHES)]
    heard = engine.transcribe(audio(perform(syllables, Voice(closure=closure), 7, np.random.default_rng(0)).samples))
    assert pitches(heard) == pytest.approx(PITCHES, abs=0.2)
    assert [note.onset for note in heard] == pytest.approx([s.onset_s for s in syllables], abs=0.05)


def test_every_note_of_an_unbroken_plain_tone_is_found(engine):
    glides = ndimage.uniform_filter1d(np.repeat(np.array(PITCHES, float), RATE // 2), RATE // 20)
    assert pitches(engine.transcribe(audio(tone(glides)))) == pytest.approx(PITCHES, abs=0.05)


def sung(syllables, seed=0):
    return perform(syllables, Voice(scoop=0), syllables[-1].offset_s + 0.5, np.random.default_rng(seed)).samples


def assert_all_heard(notes, syllables):
    assert [note.onset for note in notes] == pytest.approx([s.onset_s for s in syllables], abs=0.05)
    assert pitches(notes) == pytest.approx([s.pitch for s in syllables], abs=0.4)


@pytest.mark.parametrize("consonant", ["", "d"])
@pytest.mark.parametrize(("apart_s", "held_s"), [(0.5, 0.11), (0.13, 0.13)], ids=["clipped", "quick"])
def test_short_notes_are_all_heard(engine, apart_s, held_s, consonant):
    starts = 0.5 + apart_s * np.arange(len(PITCHES))
    syllables = [Syllable(at, at + held_s, pitch, consonant) for at, pitch in zip(starts, PITCHES, strict=True)]
    assert_all_heard(engine.transcribe(audio(sung(syllables))), syllables)


def test_a_change_of_vowel_alone_starts_a_note(engine):
    syllables = [Syllable(0.5 + n / 2, 1 + n / 2, 60, vowel=vowel) for n, vowel in enumerate("aioeua")]
    assert_all_heard(engine.transcribe(audio(sung(syllables))), syllables)


def test_slurred_semitones_under_a_wide_vibrato_are_all_found(engine):
    scale = [64, 65, 66, 67, 66, 65, 64]
    syllables = [Syllable(0.5 + 0.7 * n, 1.2 + 0.7 * n, pitch) for n, pitch in enumerate(scale)]
    samples = perform(syllables, Voice(vibrato=0.7, glide_s=0.12), 6, np.random.default_rng(0)).samples
    assert pitches(engine.transcribe(audio(samples))) == pytest.approx(scale, abs=0.25)


def test_a_neighbour_is_not_heard_in_the_singers_rests(engine):
    starts = [0.5 + 0.5 * n + 1.2 * (n // 4) for n in range(len(PITCHES))]
    syllables = [Syllable(at, at + 0.4, pitch, "d") for at, pitch in zip(starts, PITCHES, strict=True)]
    voice = sung(syllables)
    other = sung([Syllable(0.43 * n, 0.43 * n + 0.36, 55 + 2 * (n % 5), "l", "o") for n in range(24)], seed=1)
    room = noise(RATE // 2, 0) * np.exp(-np.arange(RATE // 2) / 1400)
    across = signal.fftconvolve(other, room)[: len(voice)]
    assert_all_heard(engine.transcribe(audio(voice + across * voice.std() / across.std() / 4)), syllables)


def test_the_singers_own_quiet_phrase_is_heard(engine):
    syllables = [
        Syllable(0.5 + n / 2, 0.9 + n / 2, pitch, "d", level_db=-15 * (4 <= n < 9)) for n, pitch in enumerate(PITCHES)
    ]
    assert_all_heard(engine.transcribe(audio(sung(syllables))), syllables)


def test_a_take_of_several_chunks_loses_nothing_at_their_borders(engine):
    tune = melody(PITCHES * 4, tempo_bpm=113)
    assert pitches(engine.transcribe(sing(tune))) == pytest.approx(PITCHES * 4, abs=0.2)


@pytest.mark.parametrize("length", [0, 1, 200, RATE])
def test_silence_of_any_length_has_no_notes(engine, length):
    assert engine.transcribe(audio(np.zeros(length))) == ()
