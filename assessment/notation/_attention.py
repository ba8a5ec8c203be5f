"""Runs the attention model over a whole recording, a stretch at a time. `_attention_network` describes the model."""

from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path

import numpy as np
import torch

from assessment import _weights
from assessment.audio import Samples
from assessment.notation._attention_features import (
    FRAMES,
    FRAMES_A_BEAT,
    LEAD_FRAMES,
    LONGEST_BEATS,
    MOST_NOTES,
    listen,
    stretch,
)
from assessment.notation._attention_network import END, FIRST_PITCH, PITCHES, REST, AttentionNetwork
from assessment.notation._metres import TICKS, Metre
from assessment.notation._rhythm import bar_values
from assessment.notation._writing import check_heard, write_down
from assessment.pitch._harmonic import HarmonicTracker
from assessment.report import SungNote
from assessment.transcription._note_network import NetworkTranscriber
from scores.score import Score

WEIGHTS = _weights.FOLDER / "attention.pt"
_MOST_SYMBOLS = MOST_NOTES + 6


class AttentionNotator:
    def __init__(self, device: torch.device, weights: Path) -> None:
        self._device = device
        self._network = _weights.load(AttentionNetwork(), weights, device)
        self._ears = HarmonicTracker(device), NetworkTranscriber(device)

    def notate(
        self, voice: Samples, sung: tuple[SungNote, ...], *, tempo_bpm: float, metre: Metre | None, title: str
    ) -> Score:
        """`sung` only says where the recording may be cut into stretches. The network finds the notes in each."""
        heard = listen(voice, *self._ears)
        notes: list[tuple[int, int, int]] = []
        tick = 0
        for pitch, sixteenths in self._symbols(heard, sung, 60 / tempo_bpm):
            start, tick = tick, tick + sixteenths * TICKS // 4
            if pitch != REST:
                notes.append((PITCHES[pitch - FIRST_PITCH], start, tick))
        check_heard(len(notes))
        metre, first = bar_values(np.diff([start for _, start, _ in notes]).tolist(), metre)
        lead = first - notes[0][1]
        placed = [(pitch, start + lead, end + lead) for pitch, start, end in notes]
        return write_down(placed, metre=metre, tempo_bpm=tempo_bpm, title=title)

    @torch.inference_mode()
    def _symbols(self, heard: Samples, sung: tuple[SungNote, ...], quarter_s: float) -> list[tuple[int, int]]:
        frame_s = quarter_s / FRAMES_A_BEAT
        grid_s = (np.arange(FRAMES + 1) - LEAD_FRAMES) * frame_s
        frames = [
            stretch(heard, start_s + grid_s, LEAD_FRAMES + max(round((stop_s - start_s) / frame_s), 1))
            for start_s, stop_s in _stretches(sung, quarter_s)
        ]
        steps = self._network(torch.from_numpy(np.stack(frames)).to(self._device), _MOST_SYMBOLS)
        decoded = torch.stack([steps.pitch.argmax(2), steps.value.argmax(2)], 2).tolist()
        return [(pitch, value) for row in decoded for pitch, value in takewhile(lambda pair: END not in pair, row)]


def _stretches(sung: tuple[SungNote, ...], quarter_s: float) -> Iterator[tuple[float, float]]:
    """Each ends at an onset that follows a long note and is beyond doubt. The last ends a breath after the singing."""
    last = sung[-1]
    cuts_s = np.array([*(note.onset for note in sung), last.offset + min(last.offset - last.onset, quarter_s) / 4])
    worth = np.minimum(np.diff(cuts_s) / quarter_s, 1) + 2 * np.array([*(note.confidence for note in sung[1:]), 2])
    at, longest_s = 0, LONGEST_BEATS * quarter_s
    while at < len(sung):
        fitting = max(int((cuts_s[at + 1 : at + MOST_NOTES - 1] < cuts_s[at] + longest_s).sum()), 1)
        stop = at + 1 + int((worth[at : at + fitting] + 0.1 * np.arange(fitting)).argmax())
        yield cuts_s[at], min(cuts_s[stop], cuts_s[at] + longest_s)
        at = stop
