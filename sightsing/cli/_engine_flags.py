"""The flags that choose the engine's methods."""

import argparse
from typing import TYPE_CHECKING

from assessment import methods

if TYPE_CHECKING:
    from assessment.engine import Engine


def add_engine_flags(parser: argparse.ArgumentParser, *, aligner: bool = True) -> None:
    kinds = {"transcriber": methods.TRANSCRIBERS}
    for flag, names in (kinds | {"aligner": methods.ALIGNERS} if aligner else kinds).items():
        parser.add_argument(f"--{flag}", choices=names, default=names[0], help="default: %(default)s")
    parser.add_argument(
        "--pitch", choices=methods.PITCH_TRACKERS, help="default: harmonic, but crepe for crnn and pyin for hysteresis"
    )
    parser.add_argument(
        "--denoise",
        action=argparse.BooleanOptionalAction,
        help="first take out accompaniment and metronome clicks; default: for network, where it hears music",
    )
    parser.add_argument("--device", default="auto", help="auto (default), cpu, cuda or mps")


def engine_from(args: argparse.Namespace) -> "Engine":
    from assessment.engine import Engine  # Imported late, so that --help needs no torch.

    aligner = getattr(args, "aligner", methods.ALIGNERS[0])
    return Engine(
        transcriber=args.transcriber, pitch=args.pitch, aligner=aligner, denoise=args.denoise, device=args.device
    )
