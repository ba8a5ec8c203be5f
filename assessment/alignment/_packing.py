"""Holds a cost in the high bits of an integer, and the state that it came from in the low bits.

Taking a minimum then chooses both.
"""

import numpy as np
from numpy.typing import NDArray

from assessment._frames import Floats

_STEPS_A_NAT = 256
ORIGIN = (1 << 32) - 1  # The low bits. All of them set means the start of the take.
_NEVER_NATS = 1 << 19
NEVER = _NEVER_NATS * _STEPS_A_NAT << 32

Packed = NDArray[np.int64]


def price(nats: float) -> int:
    """One cost, packed."""
    return int(nats * _STEPS_A_NAT) << 32


def packed(nats: Floats) -> Packed:
    return (np.minimum(nats, _NEVER_NATS) * _STEPS_A_NAT).astype(np.int64) << 32
