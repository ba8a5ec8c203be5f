import numpy as np
import pytest
import torch
from scipy import signal

from assessment.engine import Engine
from assessment.notation import METHODS
from assessment.notation.notator import Notator
from assessment.separation import Separator
from assessment.synthesis import sing
from tests.assessment.sounds import DATA, RATE, TUNE, audio, clicks, melody, needs_data, noise, outcomes, tone


@pytest.fixture(scope="module")
def separator():
    return Separator(torch.device("cpu"))


@pytest.fixture(scope="module")
def voice():
    sung = sing(TUNE)
    assert sung.rate == RATE
    return sung.samples


def band(length):
    """Plucked chords, twice a second."""
    since = np.arange(length) / RATE % 0.5
    partials = [hz * order for hz in (98, 147, 247, 587) for order in (1, 2, 3)]
    return np.exp(-4 * since) * sum(np.sin(2 * np.pi * hz * since) for hz in partials)


def under(voice, rest, db=-5):
    return audio(voice + rest * voice.std() / rest.std() * 10 ** (db / 20))


def error_db(found, wanted):
    return 20 * np.log10(np.std(found - wanted) / np.std(wanted))


@pytest.mark.parametrize("make", [band, clicks])
def test_what_is_not_the_voice_falls_by_5_db(separator, voice, make):
    mixture = under(voice, make(len(voice))).samples
    assert error_db(separator.voice(mixture), voice) < -10


def test_a_clean_voice_of_several_chunks_passes_at_any_level(separator, voice):
    long = np.resize(voice, 23 * RATE + 77)
    loud, quiet = separator.voice(long), separator.voice(long / 100)
    assert error_db(loud, long) < -15
    assert error_db(quiet * 100, loud) < -50


@pytest.mark.parametrize("length", [0, 1, 319, 320, 321, 5000])
def test_any_length_is_kept_and_silence_stays_silent(separator, length):
    found = separator.voice(noise(length, -20).astype(np.float32))
    assert (found.shape, found.dtype, np.isfinite(found).all()) == ((length,), np.float32, True)
    assert not separator.voice(np.zeros(length, np.float32)).any()


def test_a_denoising_engine_marks_an_accompanied_take_and_names_its_denoiser():
    tune = melody([60, 62, 64, 67, 65, 64])
    voice = sing(tune).samples
    rest = band(len(voice))
    report = Engine(denoise=True, device="cpu").assess(tune, audio(voice + rest * voice.std() / rest.std() / 2))
    assert [note.pitch.verdict for note in report.notes] == ["correct"] * 6
    assert report.versions["denoiser"].startswith("unet-")


def codes(report):
    return [warning.code for warning in report.warnings]


@pytest.mark.parametrize("silence_s", [0, 20])
def test_the_default_takes_out_music_and_says_so(engine, voice, silence_s):
    report = engine.assess(TUNE, audio(np.pad(under(voice, band(len(voice))).samples, silence_s * RATE)))
    assert (outcomes(report.notes, "pitch"), codes(report)) == ("c" * 12, ["accompanied"])
    assert report.versions["denoiser"].startswith("unet-")
    assert "denoiser" not in engine.versions


@pytest.mark.parametrize("choices", [{"denoise": False}, {"transcriber": "yolo"}])
def test_music_stays_when_denoising_is_off_or_a_papers_transcriber_listens(voice, choices):
    report = Engine(device="cpu", **choices).assess(TUNE, under(voice, band(len(voice))))
    assert "denoiser" not in report.versions


ALONE = {
    "hiss": lambda voice: under(voice, noise(len(voice), 0)),
    "clicks": lambda voice: under(voice, clicks(len(voice))),
    "echo": lambda voice: under(
        voice, signal.fftconvolve(voice, noise(RATE, 0) * np.logspace(0, -3, RATE))[: 1 - RATE]
    ),
    "no pause": lambda voice: audio(tone(np.repeat([float(note.pitch) for note in TUNE.notes], RATE // 2))),
}


@pytest.mark.parametrize("kind", ALONE)
def test_a_lone_voice_is_not_taken_for_an_accompanied_one(engine, voice, kind):
    report = engine.assess(TUNE, ALONE[kind](voice))
    assert report.marks
    assert "accompanied" not in codes(report)


@pytest.mark.parametrize("method", METHODS)
def test_either_notator_writes_the_voice_and_not_the_music(engine, voice, method):
    notator = Notator(engine, method=method, device="cpu")
    written = notator.notate(under(voice, band(len(voice))), tempo_bpm=100).melody
    assert [note.pitch for note in written.notes] == [note.pitch for note in TUNE.notes]


@needs_data
def test_real_takes_with_music_are_heard_better_by_default(engine):
    from assessment.evaluation._measures import note_f
    from assessment.evaluation.accuracy import Bench
    from assessment.evaluation.comparison import _Comparison, _heard

    takes = _Comparison(Bench(engine, DATA), "cpu").accompanied[::4]
    default, plain = (
        np.mean([note_f(*pair) for pair in _heard(listener, takes)])
        for listener in (engine, Engine(denoise=False, device="cpu"))
    )
    assert default > plain + 0.02
