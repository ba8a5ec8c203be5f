import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from assessment.notation.quantising import as_sung, quantise
from assessment.report import NoteReport, Report, SungNote, Verdict
from scores.errors import ScoreError
from scores.reading import read_score

MARCH = "M:4/4\nK:G\nD | G A B3/2 A/2 | G E D2 | E/2F/2 G A F | G2 z2 | B c d B | c3/4B/4 A/2G/2 F A | G4 |]"
WALTZ = "M:3/4\nK:Dm\nD2 E | F2 G | A B G | A3 | d2 A | B2 G | F E ^C | D3 |]"
JIG = "M:6/8\nK:F\nF A/2 c A/2 | B/2A/2G/2 A3/2 | G B/2 A F/2 | G/2F/2E/2 F3/2 | c A/2 B G/2 | A/2G/2E/2 F3/2 |]"
TRIPLETS = "M:4/4\nK:C\nC (3D/2E/2F/2 G G | (3A/2G/2F/2 E D2 | E/2F/2 G (3F/2E/2D/2 B, | C4 |]"


def tune(abc):
    return read_score(f"X:1\nL:1/4\nQ:1/4=96\n{abc}".encode()).melody


def sung(melody, *, seconds=lambda beat: beat * 60 / 96, held=0.85, sharp=0.0, jitter_s=0.012, seed=0):
    rng, notes = np.random.default_rng(seed), []
    for note in melody.notes:
        onset, end = 1 + seconds(note.beat) + rng.normal(0, jitter_s), 1 + seconds(note.beat + note.beats - 1e-6)
        notes.append(SungNote(onset, onset + held * (end - onset), note.pitch + sharp + rng.normal(0, 0.08)))
    return notes


def written(melody):
    return [(note.name, round(note.beat, 3), round(note.beats, 3), note.bar) for note in melody.notes]


@pytest.mark.parametrize("abc", [MARCH, WALTZ, JIG, TRIPLETS])
def test_a_tune_comes_back_with_its_key_metre_and_tempo(abc):
    found = quantise(sung(tune(abc))).melody
    assert written(found) == written(tune(abc))
    assert (found.notes[0].key, found.bars) == (tune(abc).notes[0].key, tune(abc).bars)
    assert found.tempo_bpm == pytest.approx(96, abs=2)


def test_a_given_tempo_and_metre_are_kept():
    found = quantise(sung(tune(WALTZ)), tempo_bpm=192, metre=(3, 2)).melody
    assert (found.tempo_bpm, found.bars[0].metre) == (192, (3, 2))
    assert [note.beats for note in found.notes] == [2 * note.beats for note in tune(WALTZ).notes]


@pytest.mark.parametrize(
    "manner",
    [
        {"seconds": lambda beat: 0.56 * beat + 0.003 * beat**2},
        {"seconds": lambda beat: 0.625 * beat + 0.25 * (beat >= 9)},
        {"held": 0.5},
        {"sharp": -0.44},
    ],
    ids=["slowing by a quarter", "a breath", "detached", "nearly a quarter tone flat"],
)
def test_a_singers_manner_is_not_written_down(manner):
    assert written(quantise(sung(tune(MARCH), **manner), tempo_bpm=100).melody) == written(tune(MARCH))


def test_a_singer_who_sinks_is_written_as_heard_or_else_in_key():
    notes = [replace(note, pitch=note.pitch + 0.6 - 0.06 * n) for n, note in enumerate(sung(tune(MARCH)))]
    assert [note.pitch for note in quantise(notes).melody.notes] == [round(note.pitch) for note in notes]
    assert written(quantise(notes, in_key=True).melody) == written(tune(MARCH))


def test_notes_sung_in_tune_are_never_pulled_into_a_key():
    notes = [SungNote(0.6 * n, 0.6 * n + 0.5, 55.1 + n) for n in range(13)]
    assert [note.pitch for note in quantise(notes, in_key=True).melody.notes] == list(range(55, 68))


def test_any_notes_at_all_are_each_written_once():
    for seed in range(25):
        rng = np.random.default_rng(seed)
        gaps = np.exp(rng.uniform(np.log(0.06), np.log(40 if seed % 2 else 1), rng.integers(1, 14)))
        notes = [
            SungNote(end - gap, end - gap + max(0.05, gap * rng.random()), rng.uniform(34, 91))
            for gap, end in zip(gaps, np.cumsum(gaps), strict=True)
        ]
        metre = [None, (3, 8), (5, 8), (4, 2), (12, 8)][seed % 5]
        score = quantise(notes, tempo_bpm=[None, 30, 300][seed % 3], metre=metre, in_key=seed % 4 == 0)
        assert len(score.melody.notes) == len(notes), seed


@pytest.mark.parametrize(
    ("count", "settings", "cause"),
    [
        (0, {}, "No singing"),
        (3, {"tempo_bpm": 0}, "from 30 to 300"),
        (3, {"tempo_bpm": float("nan")}, "from 30 to 300"),
        (3, {"metre": (4, 0)}, "metre"),
        (3, {"metre": (99, 4)}, "metre"),
    ],
)
def test_what_cannot_be_written_is_refused_with_the_cause(count, settings, cause):
    with pytest.raises(ScoreError, match=cause):
        quantise(sung(tune(MARCH))[:count], **settings)


def test_a_take_is_written_in_its_exercises_key_with_its_own_mistakes():
    melody, shift, right = tune(MARCH), -13.4, Verdict("correct", 1, 0, 1)
    notes = sung(melody, sharp=shift)
    notes[2] = replace(notes[2], pitch=notes[2].pitch + 1)
    notes[4] = replace(notes[4], onset=notes[4].onset - 0.31, offset=notes[4].offset - 0.05)
    notes[3] = replace(notes[3], offset=notes[4].onset - 0.05)
    judged = [NoteReport(n, right, right, right, note.pitch + shift) for n, note in enumerate(melody.notes)]
    found = as_sung(Report(tempo_bpm=96, sung=tuple(notes), notes=tuple(judged)), melody).melody
    assert written(found) == written(tune(MARCH.replace("G A B3/2 A/2", "G ^A B =A")))


def as_judged(melody, notes, **facts):
    right = Verdict("correct", 1, 0, 1)
    judged = [NoteReport(n, right, right, right, note.pitch) for n, note in enumerate(melody.notes)]
    return as_sung(Report(sung=tuple(notes), notes=tuple(judged), **facts), melody).melody


def test_a_singer_who_slows_to_half_speed_keeps_the_written_values():
    melody = tune("M:4/4\nK:C\n" + "C C D E | C E D2 |" * 6)
    notes = sung(melody, seconds=lambda beat: 0.45 * beat + 0.008 * beat**2)
    assert written(as_judged(melody, notes, tempo_bpm=70)) == written(melody)
    assert written(as_judged(melody, notes, tempo_bpm=70, latency_s=0.1)) != written(melody)


def test_dotted_notes_that_are_always_sung_even_are_written_even():
    melody, even = (tune("M:4/4\nK:C\n" + bar * 6) for bar in ("C3/2 D/2 E3/2 D/2 |", "C D E D |"))
    assert written(as_judged(melody, sung(even), tempo_bpm=96)) == written(even)


def test_the_quantiser_needs_no_torch():
    code = "import sys, assessment.notation.quantising; sys.exit('torch' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
