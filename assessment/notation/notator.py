"""A recording in, a score out, by either method."""

from pathlib import Path

from assessment import _weights
from assessment.audio import Audio
from assessment.engine import Engine
from assessment.notation import METHODS
from assessment.notation._attention import WEIGHTS, AttentionNotator
from assessment.notation._metres import Metre
from assessment.notation._writing import check_heard, check_settings
from assessment.notation.quantising import quantise
from scores.score import Score


class Notator:
    def __init__(
        self, engine: Engine, *, method: str = METHODS[0], device: str = "auto", weights: Path = WEIGHTS
    ) -> None:
        if method not in METHODS:
            raise ValueError(f"There is no method called {method!r}. Choose from {', '.join(METHODS)}.")
        self._engine = engine
        self._attention = AttentionNotator(_weights.choose_device(device), weights) if method == "attention" else None

    def notate(
        self,
        audio: Audio,
        *,
        tempo_bpm: float | None = None,
        metre: Metre | None = None,
        in_key: bool = False,
        title: str = "",
    ) -> Score:
        """As `quantise`, but from sound. The attention model takes no notice of `in_key`. Raises ScoreError."""
        check_settings(tempo_bpm, metre)
        listening = self._engine._listen(audio)
        sung = listening.notes
        check_heard(len(sung))
        if not self._attention:
            return quantise(sung, tempo_bpm=tempo_bpm, metre=metre, in_key=in_key, title=title)
        # As in the paper, the network has to be told the tempo.
        tempo_bpm = tempo_bpm or quantise(sung, metre=metre).melody.tempo_bpm
        return self._attention.notate(listening.samples, sung, tempo_bpm=tempo_bpm, metre=metre, title=title)
