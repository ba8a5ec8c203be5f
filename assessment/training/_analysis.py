"""Takes real singing apart with the WORLD vocoder (Morise et al., 2016), to be sung again to another tune."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from assessment._frames import HOP_S, RATE, Floats, midi_to_hz
from assessment.audio import Samples
from assessment.pitch import PitchCurve

BINS_HZ = np.linspace(0, RATE / 2, 257)


@dataclass(frozen=True, eq=False)
class Analysis:
    envelope: Floats
    """The log amplitude of every frame at each of `BINS_HZ`."""
    noisiness: Floats
    """The share of that amplitude which is noise, from 0 to 1."""
    midi: Floats
    """The pitch of every frame, carried across those that have none."""
    notes: Floats
    """Rows of onset and offset in seconds."""
    spoken: np.ndarray
    """Whether each note surely has a syllable of its own. If not, only a change of pitch can make it a note."""


def analyse(samples: Samples, curve: PitchCurve, notes: Floats, spoken: np.ndarray) -> Analysis:
    voiced = ndimage.median_filter(curve.voicing, 3) > 0.5
    frames = np.arange(len(voiced))
    midi = np.interp(frames, frames[voiced], curve.midi[voiced])
    power, noisiness = _world(samples, midi_to_hz(midi) * voiced)
    return Analysis((0.5 * np.log(power + 1e-12)).astype(np.float16), noisiness.astype(np.float16), midi, notes, spoken)


def _world(samples: Samples, hz: Floats) -> tuple[Floats, Floats]:
    """CheapTrick's power and D4C's aperiodicity at each of `BINS_HZ`. `hz` is 0 where there is no pitch."""
    try:
        import pyworld
    except ImportError as error:
        raise ValueError(f'Training the note network needs the train extra: pip install ".[train]" ({error})') from None
    inputs = samples.astype(float), hz.astype(float), np.arange(len(hz)) * HOP_S, RATE
    return pyworld.cheaptrick(*inputs)[:, ::2], pyworld.d4c(*inputs, threshold=0.5)[:, ::2]
