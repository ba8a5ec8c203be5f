"""The paper's constrained dynamic time warping (equations 6 to 9), in a band so that time and memory stay linear."""

from collections.abc import Callable, Iterator

import numpy as np

from assessment.karaoke._contour import Flags, Frames, Values, frames_in

Cost = Callable[[Frames, Frames], Values]
"""The distances between a column of the reference's frames and rows of the take's. Rival keys add a leading axis."""

_STEPS = ((1, 1), (1, 2), (2, 1), (1, 0))  # Frames of the reference, and of the take.
_MARGIN = 2
_BLOCK_CELLS = 20_000
_NEARBY = frames_in(0.08)


def warp(
    cost: Cost, firsts: Frames, width: int, *, bias: float, rests: Flags | None = None, left_over: Values | None = None
) -> tuple[Frames, int]:
    """The take's frame for each frame of the reference, between half and double speed, from anywhere to anywhere.

    Reference frame `t` may meet the `width` frames from `firsts[t]`. The number of the winning key is returned too.
    `bias` is the paper's ε, which favours keeping step. The path may wait in the take's `rests`, so that a line left
    out does not drag the others with it. `left_over` is what each frame of the take costs if it lies before the path's
    start or after its end.
    """
    rivals, length = len(next(_rows(cost, firsts[:1], width))), int(firsts.max()) + width
    now, before, last = np.full((3, rivals, length + _MARGIN), np.inf, dtype=np.float32)
    passed = np.zeros(length + _MARGIN) if left_over is None else np.pad(left_over[:length], (_MARGIN, 0)).cumsum()
    last[:] = passed
    waiting = np.where(np.zeros(length) if rests is None else rests, -bias, np.inf).astype(np.float32)
    steps = np.empty((len(firsts), rivals, width), dtype=np.int8)
    options = np.empty((len(_STEPS), rivals, width), dtype=np.float32)
    for t, (first, distance) in enumerate(zip(firsts.tolist(), _rows(cost, firsts, width), strict=True)):
        stop = first + width
        np.subtract(last[:, first + 1 : stop + 1], bias, out=options[0])
        options[1] = last[:, first:stop]
        np.add(before[:, first + 1 : stop + 1], distance, out=options[2])
        np.add(last[:, first + 2 : stop + 2], waiting[first:stop], out=options[3])
        steps[t] = options.argmin(0)
        now.fill(np.inf)
        np.add(np.minimum.reduce(options), distance, out=now[:, first + _MARGIN : stop + _MARGIN])
        now, before, last = before, last, now
    rival, frame = divmod(int((last - passed)[:, _MARGIN:].argmin()), length)
    t, path = len(firsts) - 1, np.empty(len(firsts), dtype=int)
    while t >= 0:
        back, left = _STEPS[steps[t, rival, min(max(frame - firsts[t], 0), width - 1)]]
        path[max(t - back + 1, 0) : t + 1] = frame
        t, frame = t - back, frame - left
    return path, rival


def warp_nearby(cost: Cost, count: int, *, bias: float) -> Frames:
    """For a take that is already on the reference's clock. With more freedom, any tune would fit any other."""
    frames = np.arange(-_NEARBY, count + _NEARBY).clip(0, count - 1)
    return frames[warp(lambda t, band: cost(t, frames[band]), np.arange(count), 2 * _NEARBY + 1, bias=bias)[0]]


def _rows(cost: Cost, firsts: Frames, width: int) -> Iterator[Values]:
    """Each of shape (keys, width). They are worked out in blocks, which is far quicker than one by one."""
    size = max(_BLOCK_CELLS // width, 1)
    for start in range(0, len(firsts), size):
        t = np.arange(start, min(start + size, len(firsts)))[:, None]
        block = cost(t, firsts[t] + np.arange(width)).astype(np.float32)
        yield from block.reshape(-1, len(t), width).transpose(1, 0, 2)
