import sys
from dataclasses import replace

import numpy as np
import pytest
import torch

from assessment._frames import HOP_S, frame_count, working_gain
from assessment.pitch._harmonic import HarmonicTracker
from assessment.synthesis import sing
from assessment.training import _analysis, _loop, _voices, notes, pitch, yolo
from assessment.training._bending import _slides, bent
from assessment.training._corpus import Clip, Corpus
from assessment.training._neighbours import neighbour, with_a_rest
from assessment.training._onsets import with_onsets_at_vowels
from assessment.training._redrawing import CROP_FRAMES, Crop
from assessment.training._song_labels import song_notes
from assessment.transcription._yolo import YoloTranscriber
from tests.assessment.sounds import RATE, TUNE, noise, tone


@pytest.fixture(scope="module")
def corpus():
    samples = sing(TUNE).samples
    spans = np.array([[0.5 + TUNE.seconds_at(n.beat + part * n.beats) for part in (0, 0.8)] for n in TUNE.notes])
    midi = np.full(frame_count(samples), np.nan)
    for (start, stop), note in zip(np.round(spans / HOP_S).astype(int), TUNE.notes, strict=True):
        midi[start:stop] = note.pitch
    clips = [Clip(samples, spans, midi, np.isfinite(midi).astype(float))]
    room = (noise(RATE, 0) * np.exp(-np.arange(RATE) / 1000)).astype(np.float32)
    return Corpus(clips, clips, clips, [noise(RATE, -20)], [room], clips, clips)


def tracked(samples):
    return HarmonicTracker(torch.device("cpu")).track(samples * np.float32(working_gain(samples)))


@pytest.mark.parametrize("seed", range(4))
def test_a_bent_voice_sings_its_new_curve(corpus, seed):
    take = corpus.takes[0]
    source = _analysis.analyse(take.samples, tracked(take.samples), take.notes, np.ones(len(take.notes), bool))
    clip = bent(source, np.random.default_rng(seed), stretch=1.3)
    middles = [round(sum(span) / 2 / HOP_S) for span in clip.notes if span[0] > 0 and span[1] < 3.9]
    curve = tracked(clip.samples)
    assert len(middles) >= 2
    assert curve.midi[middles] == pytest.approx(clip.midi[middles], abs=0.4)
    assert curve.voicing[middles].min() > 0.5


def test_slides_lie_below_the_ends_of_syllables_and_leave_middles_and_slurs_alone():
    spans, spoken = np.array([[0.5, 1.5], [1.5, 2.5]]), np.array([True, False])
    slides = np.array([_slides(spans, spoken, np.random.default_rng(seed)) for seed in range(30)])
    assert slides[:, 50].min() < -1 and slides[:, 250].min() < -0.5
    assert slides.max() <= 0 and not slides[:, 90:220].any()


def test_training_notes_without_world_names_the_extra(corpus, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyworld", None)
    with pytest.raises(ValueError, match="train extra"):
        notes.train(corpus, tmp_path / "a", steps=1)


def test_training_notes_without_songs_with_words_names_the_folders(corpus, tmp_path):
    with pytest.raises(ValueError, match="pjs/train"):
        notes.train(replace(corpus, words=[]), tmp_path / "a", steps=1)


def test_a_song_is_model_labelled_with_its_notes(corpus):
    take = corpus.takes[0]
    samples = take.samples * np.float32(working_gain(take.samples))
    found, _ = song_notes(samples, tracked(samples), YoloTranscriber(torch.device("cpu")))
    assert found[:, 0] == pytest.approx(take.notes[:, 0], abs=0.05)


def test_a_rest_silences_the_notes_that_it_takes_away_and_no_others(corpus):
    clip = _voices.excerpt(corpus.takes[0], np.random.default_rng(0))
    rested = [with_a_rest(clip, np.random.default_rng(seed)) for seed in range(8)]
    assert any(len(each.notes) < len(clip.notes) for each in rested)
    for each in rested:
        for onset, offset in clip.notes[(clip.notes[:, 0] > 0) & (clip.notes[:, 1] < 3.9)]:
            inside = slice(int((onset + 0.03) * RATE), int((offset - 0.03) * RATE))
            assert each.samples[inside] == pytest.approx(clip.samples[inside] * (onset in each.notes[:, 0]), abs=1e-6)


def test_a_neighbour_is_7_to_19_db_below_the_voice(corpus):
    below_db = [
        20 * np.log10(working_gain(neighbour(corpus, 4 * RATE, np.random.default_rng(seed)))) for seed in range(10)
    ]
    assert 7 <= min(below_db) < max(below_db) <= 19


@pytest.mark.parametrize("seed", range(4))
def test_labels_stay_true_when_a_take_is_resampled_and_slurred(corpus, seed):
    clip = _voices.excerpt(corpus.takes[0], np.random.default_rng(seed), slurs=True)
    heard = HarmonicTracker(torch.device("cpu")).track(clip.samples).midi
    middles = [round(sum(span) / 2 / HOP_S) for span in clip.notes if span[0] > 0 and span[1] < 3.9]
    assert len(middles) >= 2
    assert heard[middles] == pytest.approx(clip.midi[middles], abs=0.4)


@pytest.mark.parametrize("trainer", [pitch, notes, yolo])
def test_the_same_seed_trains_the_same_weights(corpus, tmp_path, trainer):
    first, second = (trainer.train(corpus, tmp_path / name, steps=1, seed=3).state_dict() for name in "ab")
    assert all(torch.equal(first[name], second[name]) for name in first)


def test_training_learns_and_a_resumed_run_ends_as_an_unbroken_one(tmp_path):
    def run(checkpoint, break_after=None):
        torch.manual_seed(0)
        network, calls = torch.nn.Linear(8, 8), []

        def loss(inputs):
            calls.append(1)
            if len(calls) == break_after:
                raise KeyboardInterrupt
            return (network(inputs) - inputs).square().mean()

        _loop.fit(network, lambda rng: (rng.normal(size=8),), loss, _loop.Schedule(400, 8, 2, 0.03, 0), checkpoint)
        return network.weight.detach(), len(calls)

    unbroken, _ = run(tmp_path / "unbroken")
    with pytest.raises(KeyboardInterrupt):
        run(tmp_path / "broken", break_after=300)
    resumed, steps = run(tmp_path / "broken")
    assert (steps, torch.equal(resumed, unbroken)) == (150, True)
    assert unbroken.numpy() == pytest.approx(np.eye(8), abs=0.05)


def test_a_checkpoint_of_another_network_is_kept_and_not_resumed(tmp_path, capsys):
    def run(network):
        schedule = _loop.Schedule(2, 2, 1, 0.03, 0)
        _loop.fit(network, lambda rng: (rng.normal(size=8),), lambda x: network(x).sum(), schedule, tmp_path / "a.ck")

    run(torch.nn.Linear(8, 8))
    first = (tmp_path / "a.ck").read_bytes()
    run(torch.nn.Linear(8, 3))
    assert "another network" in capsys.readouterr().out
    assert (tmp_path / "a.outdated").read_bytes() == first != (tmp_path / "a.ck").read_bytes()


def test_labels_follow_a_crop_to_its_new_tempo():
    torch.manual_seed(0)
    crop = Crop(50)
    seen = crop.of(torch.arange(float(_voices.FRAMES)).expand(50, -1)[..., None])
    assert crop.times(seen)[..., 0].numpy() == pytest.approx(np.tile(np.arange(CROP_FRAMES), (50, 1)), abs=1e-3)


def test_only_an_onset_labelled_at_a_run_on_consonant_moves_to_its_vowel():
    vowel, hum = tone(60, 0.4, harmonics=range(1, 15)), tone(60, 0.1, harmonics=[1])
    samples = np.concatenate([vowel, hum, vowel, hum, vowel]).astype(np.float32)
    labels = np.array([[0, 0.39], [0.4, 0.9], [1, 1.4]])
    takes = [Clip(samples, labels, np.zeros(0), np.zeros(0))]
    moved = with_onsets_at_vowels(Corpus(takes, takes, [], [], []))
    assert moved.coded_takes[0].notes == pytest.approx(np.array([[0, 0.39], [0.5, 0.9], [1, 1.4]]), abs=0.021)
    assert labels[1, 0] == 0.4
