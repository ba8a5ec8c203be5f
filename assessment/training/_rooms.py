"""Everything that happens to a voice on its way to the server: rooms, noise, clicks and cheap microphones.

Every noise is made here. The recorded kitchen and the seminar room are kept for checking.
"""

import numpy as np
from scipy import fft, signal

from assessment._frames import RATE, WORKING_RMS, Floats, working_gain
from assessment.audio import Samples
from assessment.training._corpus import Corpus


def degrade(voice: Samples, corpus: Corpus, rng: np.random.Generator) -> Samples:
    singing = bool(voice.any())
    heard: Floats = voice * working_gain(voice)
    harsh = rng.random() < 0.62 or not singing
    if harsh and rng.random() < 0.65:
        heard = heard + _at_level(reverberation(heard, corpus, rng), _rms(heard), rng.uniform(-16, 2))
    level = WORKING_RMS * 0.6
    if rng.random() < 0.7:
        heard = heard + _at_level(
            _hiss(len(voice), rng), level, rng.uniform(-40, -8) if harsh else rng.uniform(-60, -30)
        )
    if harsh:
        for make, share, loudest_db in ((_clatter, 0.5, -8), (_metronome, 0.5, -4), (_mains_hum, 0.15, -18)):
            if rng.random() < share:
                noise = make(len(voice), rng)
                if rng.random() < 0.4:
                    noise = noise + _at_level(reverberation(noise, corpus, rng), _rms(noise), rng.uniform(-15, 0))
                heard = heard + _at_level(noise, level, loudest_db - rng.uniform(0, 18))
        if singing and rng.random() < 0.12:
            music = corpus.accompaniments[rng.integers(len(corpus.accompaniments))]
            heard = heard + _at_level(
                np.resize(np.roll(music, rng.integers(len(music))), len(voice)), level, rng.uniform(-30, -13)
            )
        if rng.random() < 0.2:
            heard = heard + _burst(len(voice), rng) * level * 10 ** rng.uniform(-0.8, 0.4)
    if singing and rng.random() < 0.25:
        heard = heard + _at_level(_bystander(len(voice), corpus, rng), level, rng.uniform(-32, -15))
    if rng.random() < 0.2:
        heard = heard + _at_level(_rumble(len(voice), rng), level, rng.uniform(-25, -3))
    heard = _microphone(heard, rng).astype(np.float32)
    if singing and rng.random() < 0.06:
        limit = np.abs(heard).max() * rng.uniform(0.15, 0.7)
        heard = np.clip(heard, -limit, limit)
    # The loudest part of a take sets its gain, so any one stretch may well be quieter.
    return heard * np.float32(working_gain(heard) * 10 ** (rng.triangular(-12, 0, 3) / 20))


def _rms(samples: Floats) -> float:
    return float(np.sqrt(np.mean(samples**2))) + 1e-9


def _at_level(samples: Floats, reference_rms: float, db: float) -> Floats:
    return samples * (reference_rms * 10 ** (db / 20) / _rms(samples))


def reverberation(samples: Floats, corpus: Corpus, rng: np.random.Generator) -> Floats:
    if rng.random() < 0.35:
        room = corpus.rooms[rng.integers(len(corpus.rooms))]
        room = room[np.abs(room).argmax() :]
        response = np.interp(np.arange(0, min(len(room), RATE), rng.uniform(0.7, 1.5)), np.arange(len(room)), room)
    else:
        decay_s = rng.uniform(0.2, 1.3)
        times = np.arange(int(min(decay_s, 1) * RATE)) / RATE
        response = rng.standard_normal(len(times)) * 10 ** (-3 * times / decay_s)
        response[rng.integers(0, 800, 8)] += rng.normal(0, 5, 8)
        response = signal.lfilter([1], [1, -rng.uniform(0, 0.8)], response)
    response = np.pad(response, (int(rng.integers(0, 400)), 0)).astype(np.float32)
    return signal.fftconvolve(samples.astype(np.float32), response)[: len(samples)]


def coloured(samples: Floats, tilt_db: float, ripple_db: float, rng: np.random.Generator) -> Floats:
    """Filters by a slope for each octave and a random smooth curve."""
    size = fft.next_fast_len(len(samples), real=True)
    octaves = np.log2(np.maximum(fft.rfftfreq(size, 1 / RATE), 30) / 500)
    db = tilt_db * octaves + np.interp(octaves, np.linspace(-4, 4, 12), rng.normal(0, ripple_db, 12))
    return fft.irfft(fft.rfft(samples.astype(np.float32), size) * np.exp(db * 0.115).astype(np.float32), size)[
        : len(samples)
    ]


def _hiss(length: int, rng: np.random.Generator) -> Floats:
    knots = rng.integers(2, 40)
    swell = np.interp(
        np.arange(length), np.linspace(0, length, knots), np.exp(rng.normal(0, rng.uniform(0, 0.6), knots))
    )
    return coloured(rng.standard_normal(length), rng.uniform(-6, 1), 4, rng) * swell


def _rumble(length: int, rng: np.random.Generator) -> Floats:
    """Traffic, wind or a fan, which can pass for a low voice."""
    low = rng.uniform(30, 130)
    band = signal.butter(2, (low, low * rng.uniform(1.1, 3)), "bandpass", fs=RATE, output="sos")
    return signal.sosfilt(band, rng.standard_normal(length))


def _bystander(length: int, corpus: Corpus, rng: np.random.Generator) -> Floats:
    """Another voice across the room. Played fast, singing is close enough to talk."""
    clips = corpus.songs if rng.random() < 0.7 else corpus.takes
    other = clips[rng.integers(len(clips))].samples
    where = (rng.integers(len(other)) + np.arange(length) * rng.uniform(0.8, 1.6)) % len(other)
    return reverberation(other[where.astype(int)], corpus, rng)


def _knock(hz: Floats, decay_s: float, noisiness: float, rng: np.random.Generator) -> Floats:
    times = np.arange(int(5 * decay_s * RATE), dtype=np.float32) / RATE
    ring = rng.uniform(0.2, 1, len(hz)) @ np.sin(2 * np.pi * hz[:, None].astype(np.float32) * times)
    return (ring + noisiness * rng.standard_normal(len(times)) * np.exp(-times / 0.01)) * np.exp(-times / decay_s)


def _add(track: Floats, sound: Floats, at: int | np.integer) -> None:
    track[at : at + len(sound)] += sound[: max(len(track) - at, 0)]


def _clatter(length: int, rng: np.random.Generator) -> Floats:
    track = np.zeros(length)
    for at in rng.integers(0, length, rng.integers(2, 25)):
        partials = 10 ** rng.uniform(2.3, 3.88, rng.integers(1, 7))
        _add(track, _knock(partials, 10 ** rng.uniform(-2.3, -1.1), rng.uniform(0, 4), rng) * rng.lognormal(0, 0.9), at)
    return track


def _metronome(length: int, rng: np.random.Generator) -> Floats:
    hz, decay_s = 10 ** rng.uniform(2.7, 3.5), 10 ** rng.uniform(-2.5, -1.5)
    partials = hz * np.array([1, *rng.uniform(1.3, 2.4, rng.choice([0, 0, 1, 2]))])
    clicks = [_knock(partials * accent, decay_s, rng.choice([0, 0, 1, 6]), rng) for accent in (1, rng.choice([1, 1.5]))]
    if rng.random() < 0.2:  # An electronic beep, which does not die away.
        clicks = [np.sin(2 * np.pi * hz * np.arange(int(rng.uniform(0.015, 0.06) * RATE)) / RATE)] * 2
    track, period = np.zeros(length), int(rng.uniform(0.33, 1.1) * RATE)
    for number, at in enumerate(range(rng.integers(period), length, period)):
        _add(track, clicks[number % 4 == 0], at)
    return track


def _mains_hum(length: int, rng: np.random.Generator) -> Floats:
    phase = 2 * np.pi * rng.choice([50, 60]) * np.arange(RATE // 10) / RATE
    levels = rng.lognormal(0, 0.7, 8) / np.arange(1, 9) ** rng.uniform(0.5, 3)
    return np.resize(levels @ np.sin(np.arange(1, 9)[:, None] * phase + rng.uniform(0, 7, (8, 1))), length)


def _burst(length: int, rng: np.random.Generator) -> Floats:
    """A cough, a page turned or a bump on the microphone."""
    size = int(10 ** rng.uniform(-1.5, -0.55) * RATE)
    noise = coloured(rng.standard_normal(size), rng.uniform(-3, 1), rng.uniform(0, 7), rng)
    track = np.zeros(length)
    _add(track, noise / _rms(noise) * np.exp(-rng.choice([0, 3]) * np.arange(size) / size), rng.integers(length))
    return track


def _microphone(samples: Floats, rng: np.random.Generator) -> Floats:
    if rng.random() < 0.7:
        samples = coloured(samples, rng.normal(0, 1), 3, rng)
    if rng.random() < 0.25:
        samples = signal.sosfilt(signal.butter(4, rng.uniform(80, 330), "highpass", fs=RATE, output="sos"), samples)
    if rng.random() < 0.15:
        samples = signal.sosfilt(signal.cheby1(10, 1, rng.uniform(3300, 6000), fs=RATE, output="sos"), samples)
    return samples
