"""Decodes whatever phones and browsers save, by content and never by file name."""

import io
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from typing import IO

import av
import numpy as np
from numpy.typing import NDArray

MAX_DURATION_S = 900
_HIGHEST_RATE = 48_000
_LOWEST_RATE = 8_000
_LOUDEST = 1e6  # Times full scale. A file of floats can hold anything.
_BLOCK = 32_768
_MOST_LOST_FRAMES = 20
# Playlist formats are left out, because they would make FFmpeg open other files and addresses.
_FORMATS = "wav,w64,aiff,caf,au,flac,mp3,aac,mov,ogg,matroska,amr,asf,avi,wv,mpeg,mpegts,flv"

Samples = NDArray[np.float32]


class AudioError(ValueError):
    """A recording cannot be read. The message names the cause."""


@dataclass(frozen=True, eq=False)
class Audio:
    samples: Samples
    """One channel, with full scale at ±1."""
    rate: int
    damaged_s: tuple[float, ...] = ()
    """The times at which a damaged part of the file was replaced by silence."""

    @property
    def duration_s(self) -> float:
        return len(self.samples) / self.rate


def read_audio(source: str | os.PathLike[str] | IO[bytes]) -> Audio:
    """Mixes a recording down to one channel, at its own rate up to 48 kHz."""
    with _opened(source) as file:
        audio, energies = _decode(file, lambda block: block.mean(axis=0))
        if float(audio.samples @ audio.samples) < 0.05 * energies.max():
            # Some adapters wire the two channels in opposite phase, and their mean is silent.
            audio, _ = _decode(file, lambda block: block[energies.argmax()])
    return audio


def read_channels(source: str | os.PathLike[str] | IO[bytes]) -> tuple[Audio, ...]:
    """The one channel of a recording or a video, or its left and right. Surround sound is mixed down to those two."""
    with _opened(source) as file:
        both, _ = _decode(file, lambda block: block)
    return tuple(replace(both, samples=samples) for samples in both.samples)


def refuse_if_too_long(duration_s: float) -> None:
    if duration_s > MAX_DURATION_S + 0.5:
        raise AudioError(f"The recording is longer than the limit of {MAX_DURATION_S // 60} minutes.")


class _Nameless:
    """Hides a file's name, which FFmpeg would take as a hint of its format."""

    def __init__(self, file: IO[bytes]) -> None:
        self.read, self.tell, self._seek = file.read, file.tell, file.seek

    def seek(self, offset: int, whence: int = 0) -> int:
        try:
            return self._seek(offset, whence)
        except (OSError, ValueError):  # A damaged header can point before the start.
            return -1


@contextmanager
def _opened(source: str | os.PathLike[str] | IO[bytes]) -> Iterator[IO[bytes]]:
    with Path(source).open("rb") if isinstance(source, str | os.PathLike) else nullcontext(source) as file:
        if file.seek(0, io.SEEK_END) == 0:
            raise AudioError("The recording is an empty file.")
        yield file


def _decode(file: IO[bytes], keep: Callable[[Samples], Samples]) -> tuple[Audio, NDArray[np.float64]]:
    """What `keep` makes of the (channels, samples) blocks, joined, and the energy of each channel."""
    file.seek(0)
    try:
        container = av.open(_Nameless(file), "r", options={"format_whitelist": _FORMATS}, metadata_errors="ignore")
    except av.FFmpegError:
        raise AudioError(
            "The file is not a recording, or it is damaged. WAV, FLAC, MP3, M4A, Ogg and WebM can be read."
        ) from None
    with container:
        if not container.streams.audio:
            raise AudioError("The file has no sound track.")
        stream = container.streams.audio[0]
        if stream.codec_context is None:
            raise AudioError("The recording uses a codec that cannot be read. Save it as WAV or MP3.")
        if container.duration and container.format.name not in ("mp3", "aac", "wav"):  # Those three only guess it.
            refuse_if_too_long(container.duration / av.time_base)
        pieces, energies, length, rate = [], np.zeros(1), 0, 0
        damaged_s: list[float] = []
        for block, rate in _blocks(_frames(container, stream, damaged_s.append)):
            length += block.shape[1]
            refuse_if_too_long(length / rate)
            if not np.abs(block).max(initial=0) <= _LOUDEST:  # As is so with a NaN too.
                np.clip(np.nan_to_num(block, copy=False, posinf=0, neginf=0), -_LOUDEST, _LOUDEST, out=block)
            energies = energies + np.einsum("ct,ct->c", block, block)
            pieces.append(keep(block))
    if not pieces:
        raise AudioError("The recording holds no sound: it is empty or damaged.")
    return Audio(np.concatenate(pieces, axis=-1), rate, tuple(damaged_s)), energies


def _frames(
    container: av.container.InputContainer, stream: av.AudioStream, on_damage: Callable[[float], None]
) -> Iterator[av.AudioFrame]:
    """Decoded frames, with silence in place of damaged ones so that later notes keep their times."""
    last, count, size = None, 0, 0
    try:
        for packet in container.demux(stream):
            try:
                for last in stream.decode(packet):
                    count += 1
                    yield last
            except av.FFmpegError:
                if last is None or not last.sample_rate:
                    continue
                on_damage(count * last.samples / last.sample_rate)
                # A frame whose header is gone arrives in one packet with its neighbours.
                for _ in range(min(max(round(packet.size * count / max(size, 1)), 1), _MOST_LOST_FRAMES)):
                    count += 1
                    yield _silence_like(last)
            size += packet.size
    except av.FFmpegError:
        return  # The file was cut short. What came before still counts.


def _silence_like(frame: av.AudioFrame) -> av.AudioFrame:
    silence = av.AudioFrame(frame.format.name, frame.layout.name, frame.samples)
    silence.sample_rate = frame.sample_rate
    if frame.time_base:
        silence.time_base = frame.time_base
    for plane in silence.planes:
        plane.update(bytes(plane.buffer_size))
    return silence


def _blocks(frames: Iterator[av.AudioFrame]) -> Iterator[tuple[Samples, int]]:
    """Blocks of shape (channels, samples), all in the first frame's rate even if the stream changes its own."""
    rate, layout = 0, ""
    for (own_rate, _, channels), run in groupby(frames, lambda f: (f.sample_rate, f.format.name, f.layout.nb_channels)):
        if own_rate < _LOWEST_RATE:
            raise AudioError(f"The sample rate of {own_rate} Hz is below the lowest, {_LOWEST_RATE} Hz.")
        rate, layout = rate or min(own_rate, _HIGHEST_RATE), layout or ("mono" if channels == 1 else "stereo")
        resampler = av.AudioResampler("fltp", layout, rate)
        try:
            for gathered in _gathered(run):
                for block in resampler.resample(gathered):
                    yield np.array(block.to_ndarray(), dtype=np.float32), rate
        except av.FFmpegError:
            raise AudioError("The recording's channels cannot be mixed. Save it in mono or stereo.") from None


def _gathered(frames: Iterator[av.AudioFrame]) -> Iterator[av.AudioFrame | None]:
    """Joins a codec's short frames, which cost more to convert than to decode. Ends with the None that flushes."""
    queue = av.AudioFifo()
    for frame in frames:
        frame.pts = None
        queue.write(frame)
        if queue.samples >= _BLOCK:
            yield queue.read()
    if queue.samples:
        yield queue.read()
    yield None
