"""The real singing that may be trained on: part of SSVD, PJS and VocalSet, and eight singers of MIR-1K."""

import io
from dataclasses import dataclass, field
from pathlib import Path

import av
import numpy as np
import soundfile
import torch
from rich.progress import track

from assessment._frames import HOP_S, RATE, Floats, at_working_rate, frame_count, windows, working_gain
from assessment.audio import Samples, read_audio
from assessment.pitch._crepe import Crepe

_CHECKING_SINGERS = ("amy", "titon")
_TRAINING_ROOMS = ("auditorium", "studio")
_TEACHER_STRIDE = 4
_EARLY_LABELS_S = 0.02  # PJS and VocalSet mark an onset this long before SSVD would.


@dataclass(frozen=True, eq=False)
class Clip:
    samples: Samples
    notes: Floats | None
    """Rows of onset and offset in seconds. None where the notes are not labelled."""
    midi: Floats
    """The pitch of every frame, NaN where it is unknown."""
    voiced: Floats
    """1 or 0 for every frame, NaN where it is unknown."""


@dataclass(frozen=True, eq=False)
class Corpus:
    takes: list[Clip]
    coded_takes: list[Clip]
    """The same takes after a lossy codec at a low bit rate."""
    songs: list[Clip]
    accompaniments: list[Samples]
    rooms: list[Samples]
    words: list[Clip] = field(default_factory=list)
    """PJS's songs, whose notes are often short."""
    scales: list[Clip] = field(default_factory=list)
    """VocalSet's legato scales."""


def load_corpus(data: Path, cache: Path) -> Corpus:
    paths = sorted((data / "ssvd" / "train").glob("*.flac"))
    if not paths:
        raise ValueError(f"There are no training takes in {data / 'ssvd' / 'train'}.")
    teacher = Crepe(torch.device("cpu"))
    takes = [_take(path, teacher, cache) for path in track(paths, "Labelling pitch with CREPE")]
    coded = [Clip(_coded(take.samples, n), take.notes, take.midi, take.voiced) for n, take in enumerate(takes)]
    songs, accompaniments = [], []
    for path in sorted((data / "mir1k").glob("*.flac")):
        if not path.name.startswith(_CHECKING_SINGERS):
            accompaniment, voice = soundfile.read(path, dtype="float32")[0].T
            songs.append(_song(voice * working_gain(voice), np.loadtxt(path.with_suffix(".pitch.txt"))))
            accompaniments.append(accompaniment)
    rooms = [at_working_rate(read_audio(data / "rooms" / f"{name}.flac")) for name in _TRAINING_ROOMS]
    words, scales = (
        [_early_take(path) for path in sorted((data / name / "train").glob("*.flac"))] for name in ("pjs", "vocalset")
    )
    return Corpus(takes, coded, songs, accompaniments, rooms, words, scales)


def _labelled(path: Path) -> tuple[Samples, Floats]:
    """The samples at the working rate and level, and rows of onset and offset."""
    samples = at_working_rate(read_audio(path))
    samples *= working_gain(samples)
    return samples, np.loadtxt(path.with_suffix(".notes.csv"), delimiter=",", skiprows=1, ndmin=2)[:, :2]


def _early_take(path: Path) -> Clip:
    """A take of PJS or VocalSet, with its notes moved to where SSVD would mark them, and no pitch."""
    samples, notes = _labelled(path)
    unknown = np.full(frame_count(samples), np.nan)
    return Clip(
        samples, notes + _EARLY_LABELS_S * np.column_stack([np.ones(len(notes)), _run_on(notes)]), unknown, unknown
    )


def _run_on(notes: Floats) -> np.ndarray:
    """Whether each note ends where the next begins."""
    return np.append(notes[1:, 0] - notes[:-1, 1] < HOP_S, False)


def _take(path: Path, teacher: Crepe, cache: Path) -> Clip:
    """SSVD gives the notes' times. Its pitches are sharp, so the pitch is CREPE's, where CREPE is sure."""
    samples, notes = _labelled(path)
    times = np.arange(frame_count(samples)) * HOP_S
    outside_s = np.maximum(notes[:, :1] - times, times - notes[:, 1:]).min(axis=0)
    stored = cache / f"{path.stem}.crepe.npy"
    if not stored.exists():
        asked = np.flatnonzero(outside_s[::_TEACHER_STRIDE] < 0.02) * _TEACHER_STRIDE
        pitch, confidence = teacher.estimate(windows(samples, 1024, range(len(times)))[asked])
        sparse = np.full(len(times), np.nan)
        sparse[asked] = np.where(confidence > 0.55, pitch, np.nan)
        np.save(stored, _every_frame(sparse[::_TEACHER_STRIDE], times[::_TEACHER_STRIDE], times))
    voiced = np.where(outside_s < -0.015, 1, np.where(outside_s > 0.18, 0, np.nan))
    return Clip(samples, notes, np.load(stored), voiced)


def _song(samples: Samples, labels: Floats) -> Clip:
    times, labelled = np.arange(frame_count(samples)) * HOP_S, 0.02 * (1 + np.arange(len(labels)))
    midi = _every_frame(np.where(labels > 0, labels, np.nan), labelled, times)
    voiced = np.interp(times, labelled, labels > 0)
    return Clip(samples, None, midi, np.where(voiced % 1 == 0, voiced, np.nan))


def _every_frame(midi: Floats, known_s: Floats, times: Floats) -> Floats:
    """Interpolates between labels, but not across a leap."""
    leaps = np.abs(np.diff(midi, append=midi[-1])) > 1.5
    after = np.clip(np.searchsorted(known_s, times, side="right") - 1, 0, None)
    return np.where(leaps[after], np.nan, np.interp(times, known_s, midi))


def _coded(samples: Samples, number: int) -> Samples:
    container_name, codec, bit_rate = (("ogg", "libopus", 12_000), ("mp3", "mp3", 24_000), ("mp4", "aac", 20_000))[
        number % 3
    ]
    file = io.BytesIO()
    with av.open(file, "w", format=container_name) as container:
        stream = container.add_stream(codec, rate=RATE, layout="mono", options={"compression_level": "2"})
        assert isinstance(stream, av.AudioStream)
        stream.bit_rate = bit_rate
        frame = av.AudioFrame.from_ndarray(samples[None], format="fltp", layout="mono")
        frame.sample_rate, frame.pts = RATE, 0
        container.mux(stream.encode(frame) + stream.encode(None))
    decoded = at_working_rate(read_audio(file))[: len(samples)]
    return np.pad(decoded, (0, len(samples) - len(decoded)))
