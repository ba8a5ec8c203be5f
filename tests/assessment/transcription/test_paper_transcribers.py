from functools import cache

import numpy as np
import pytest
import torch
from torch.nn import functional

from assessment._frames import frame_count
from assessment.engine import Engine
from assessment.pitch import PitchCurve
from assessment.pitch._pyin import Pyin
from assessment.synthesis import sing
from assessment.transcription._boxes import Box, clean_up, suppress
from assessment.transcription._cqt import cqt
from assessment.transcription._crnn import OnsetNetwork, notes_between, pick_peaks
from assessment.transcription._hysteresis import HysteresisTranscriber
from assessment.transcription._slicing import slices
from tests.assessment.sounds import RATE, TUNE, audio, melody, played, silence, tone

CPU = torch.device("cpu")
NAMES = ["crnn", "yolo", "hysteresis"]


@cache
def engine_of(name, pitch=None):
    return Engine(transcriber=name, pitch=pitch, device="cpu")


@pytest.mark.parametrize(("name", "tracker"), [("crnn", "crepe"), ("yolo", "harmonic"), ("hysteresis", "pyin")])
def test_each_finds_the_notes_with_the_tracker_of_its_paper(name, tracker):
    heard = engine_of(name).transcribe(played(melody([55, 59, 62], tempo_bpm=120)))
    assert engine_of(name).versions["pitch"].startswith(tracker)
    assert [note.pitch for note in heard] == pytest.approx([55, 59, 62], abs=0.12)
    assert [note.onset for note in heard] == pytest.approx([0.5, 1, 1.5], abs=0.05)
    assert [note.offset for note in heard] == pytest.approx([0.925, 1.425, 1.925], abs=0.07)


@pytest.mark.parametrize("name", NAMES)
def test_a_take_longer_than_a_chunk_is_marked_note_for_note(name):
    tune = melody([note.pitch for note in TUNE.notes] * 2, tempo_bpm=113)
    report = engine_of(name, "harmonic").assess(tune, sing(tune))
    assert [note.pitch.verdict for note in report.notes] == ["correct"] * 24


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("length", [0, 1, 200, RATE // 2])
def test_silence_has_no_notes(name, length):
    assert engine_of(name).transcribe(audio(np.zeros(length))) == ()


@pytest.mark.parametrize("name", NAMES)
def test_a_note_held_for_five_seconds_keeps_its_length(name):
    tune = melody([60, 64, 67], tempo_bpm=60, beats=[1, 6, 1])
    heard = engine_of(name, "harmonic").transcribe(played(tune))
    assert [note.pitch for note in heard] == pytest.approx([60, 64, 67], abs=0.2)
    assert heard[1].offset - heard[1].onset == pytest.approx(0.85 * 6, abs=0.1)


def test_pyin_follows_a_glide_and_knows_silence():
    glide = np.linspace(55, 58, RATE)
    sound = np.concatenate([tone(glide), silence(0.4)]).astype(np.float32)
    curve = Pyin(CPU).track(sound)
    assert len(curve.midi) == frame_count(sound)
    assert curve.midi[8:92] == pytest.approx(glide[::160][8:92], abs=0.15)
    assert curve.voicing[8:92].min() > 0.5 > curve.voicing[112:].max()


def test_the_cqt_gives_a_sines_amplitude_at_its_bin_across_blocks():
    sine = (0.3 * np.sin(2 * np.pi * 440 * np.arange(6 * RATE) / RATE)).astype(np.float32)
    magnitudes = cqt(sine, range(50, 550), bins=267, per_octave=36)
    assert magnitudes[:, 143:146] == pytest.approx(np.tile([0.15, 0.3, 0.15], (500, 1)), abs=0.01)
    assert np.delete(magnitudes, range(142, 147), axis=1).max() < 0.01


def test_shared_convolutions_equal_table_one_on_each_group_of_nine_frames():
    network, image = OnsetNetwork().eval(), torch.rand(1, 1, 43, 267)
    first, _, first_norm, _, second, _, second_norm, _ = network.convolutions
    groups = image[0].unfold(1, 9, 1).permute(1, 0, 3, 2)
    hidden = first_norm(functional.max_pool2d(first(groups), (2, 3))).relu()
    hidden = second_norm(functional.max_pool2d(functional.conv2d(hidden, second.weight), (1, 3))).relu()
    assert hidden.shape == (35, 42, 1, 25)
    assert torch.allclose(network.convolutions(image[:, :, :-1])[0].transpose(0, 1), hidden[:, :, 0], atol=1e-5)


def test_peak_picking_drops_weak_peaks_and_the_lower_of_two_within_100_ms():
    probabilities = np.zeros(60)
    probabilities[9:12], probabilities[29:32], probabilities[[40, 44]] = (0.5, 1, 0.5), 0.3, (0.8, 0.9)
    assert list(pick_peaks(probabilities)) == pytest.approx([0.2, 0.88])
    assert pick_peaks(probabilities / 3) == {}


def test_a_note_ends_where_its_pitch_leaves_the_running_mean_or_the_voice_stops():
    midi, voicing = np.repeat([60.0, 55, 64, 64], [40, 20, 30, 30]), np.repeat([1.0, 0], [90, 30])
    spans = notes_between({0.0: 1.0, 0.6: 1.0, 1.1: 1.0}, PitchCurve(midi, voicing), np.ones(120))
    assert np.ravel([(span.onset_s, span.offset_s) for span in spans]) == pytest.approx([0, 0.4, 0.6, 0.9])


def test_a_note_ends_before_its_echo_and_before_the_next_consonant():
    power = np.repeat([1, 0.03, 1], [40, 20, 90])
    spans = notes_between({0.0: 1.0, 0.6: 1.0, 1.0: 1.0}, PitchCurve(np.full(150, 60.0), np.ones(150)), power)
    assert [span.offset_s for span in spans[:2]] == pytest.approx([0.4, 0.94])


def test_hysteresis_splits_a_slurred_semitone_where_it_began_and_leaves_vibrato_whole():
    midi = np.repeat([60.0, 61, 66], 60) + np.where(np.arange(180) >= 120, 0.8 * np.sin(np.arange(180) * np.pi / 9), 0)
    sound = tone(60, 1.79).astype(np.float32)
    spans = HysteresisTranscriber(CPU).segment(sound, PitchCurve(midi, np.ones(180))).spans
    assert [span.onset_s for span in spans] == pytest.approx([0, 0.6, 1.2], abs=0.03)


def test_hysteresis_starts_a_note_at_its_vowel_and_not_at_a_hummed_consonant():
    sound = tone(60, 0.6).astype(np.float32)
    sound[: RATE // 10] /= 4
    curve = PitchCurve(np.full(frame_count(sound), 60.0), np.ones(frame_count(sound)))
    (span,) = HysteresisTranscriber(CPU).segment(sound, curve).spans
    assert span.onset_s == pytest.approx(0.1, abs=0.025)


def test_a_box_inside_another_is_absorbed_and_an_overlapping_one_is_trimmed():
    boxes = [Box(0, 50, 40, 0.9), Box(1, 49, 64, 0.6), Box(10, 20, 40, 0.7), Box(42, 90, 44, 0.8), Box(95, 120, 0, 0.1)]
    assert clean_up(suppress(boxes)) == [Box(0, 50, 40, 0.9), Box(50, 90, 44, 0.8)]


def test_of_two_boxes_that_start_together_only_the_surer_is_kept():
    assert suppress([Box(0, 9, 40, 0.6), Box(9, 60, 40, 0.9)]) == [Box(9, 60, 40, 0.9)]


@pytest.mark.parametrize("seed", range(5))
def test_slices_cover_the_take_and_are_cut_in_silence(seed):
    power = np.repeat(np.resize([1e-5, 1.0], 41), np.random.default_rng(seed).choice([6, 30, 90, 400], 41))
    parts = slices(power, 178)
    assert [frame for part in parts for frame in part] == list(range(len(power)))
    assert all(power[part.start] < 1 for part in parts)
    assert 120 < np.median([len(part) for part in parts]) < 360


def test_sound_with_no_silence_is_sliced_too():
    assert max(map(len, slices(np.ones(5000), 178))) <= 6 * 178
