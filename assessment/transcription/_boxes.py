"""From a detector's many boxes to one for each note (Wang et al., 2023, III-B.2). Sides are in frames."""

from bisect import bisect, insort
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from assessment._frames import Floats
from assessment.transcription._edges import SHORTEST_FRAMES, median_length

_SURE = 0.5
_NEAREST_FRAMES = 12  # Between two starts. One in a hundred of SSVD's training notes is shorter.
_SMOOTH_FRAMES = 2.5
_SHARED = 0.45
_SLACK_FRAMES = 4
_SLACK_SHARE = 0.12


class Box(NamedTuple):
    left: int
    right: int
    bottom: float
    confidence: float


def snapped(rows: Floats, edges: Floats) -> list[Box]:
    """Moves the sides of each row of left, bottom, right, top and score to the likeliest frames near them."""
    starts, ends, _ = ndimage.gaussian_filter1d(edges, _SMOOTH_FRAMES, axis=0).T
    boxes = []
    for left, bottom, right, _, score in rows.tolist():
        slack = _SLACK_FRAMES + _SLACK_SHARE * (right - left)
        start, stop = _likeliest(starts, left, slack), _likeliest(ends, right, slack)
        if stop - start >= SHORTEST_FRAMES:
            # A note starts only after a silence or the end of another. Without either, it is a wobble in a held one.
            parted = max(1 - _before(edges[:, 2], start, 15).min(), _before(ends, start, 20).max())
            boxes.append(Box(start, stop, bottom, float(np.sqrt(np.sqrt(score) * starts[start] * parted))))
    return boxes


def _before(scores: Floats, frame: int, count: int) -> Floats:
    """The frames up to `frame`. There is silence before the take."""
    return scores[frame - count : frame + 1] if frame >= count else np.append(0, scores[: frame + 1])


def _likeliest(scores: Floats, near: float, slack: float) -> int:
    frames = np.arange(round(near - 3 * slack), round(near + 3 * slack) + 1).clip(0, len(scores) - 1)
    return int(frames[np.argmax(np.log(scores[frames] + 1e-3) - 0.5 * ((frames - near) / slack) ** 2)])


def suppress(boxes: Iterable[Box]) -> list[Box]:
    """Non-maximum suppression, by time alone since a voice sings one note at once."""
    kept: list[Box] = []
    for box in sorted((box for box in boxes if box.confidence >= _SURE), key=lambda box: -box.confidence):
        at = bisect(kept, box)
        if not any(_same_note(box, other) for other in kept[max(at - 3, 0) : at + 3]):
            insort(kept, box)
    return kept


def _same_note(first: Box, second: Box) -> bool:
    shared = min(first.right, second.right) - max(first.left, second.left)
    whole = max(first.right, second.right) - min(first.left, second.left)
    return shared >= _SHARED * whole or abs(first.left - second.left) < _NEAREST_FRAMES


def clean_up(boxes: Iterable[Box]) -> list[Box]:
    """A box inside another becomes part of it, and one that overlaps the box before it starts where that ends."""
    kept: list[Box] = []
    for box in sorted(boxes, key=lambda box: (box.left, -box.right)):
        if not kept or box.left >= kept[-1].right:
            kept.append(box)
        elif box.right - kept[-1].right >= SHORTEST_FRAMES:
            kept.append(box._replace(left=kept[-1].right))
        else:
            kept[-1] = kept[-1]._replace(right=max(box.right, kept[-1].right))
    return kept


def ended(boxes: Sequence[Box], edges: Floats) -> list[Box]:
    """Moves each right side to where the sound ends, since a held note can be longer than the detector can see."""
    limits = [*(box.left for box in boxes[1:]), len(edges) - 1]
    return [
        box._replace(right=box.left + median_length(*edges[box.left : limit + 1, 1:].T))
        for box, limit in zip(boxes, limits, strict=False)
    ]
