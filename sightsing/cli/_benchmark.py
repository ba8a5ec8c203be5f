"""Measures a whole assessment on one core against librosa's pYIN. Run it on a quiet machine."""

import argparse
from collections.abc import Iterator
from pathlib import Path

from sightsing.cli._engine_flags import add_engine_flags, engine_from
from sightsing.cli._output import add_json_flag, print_error, print_figures


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--take", nargs=2, metavar=("SCORE", "AUDIO"), type=Path, help="default: a synthetic take")
    parser.add_argument("--karaoke", action="store_true", help="measure a 4-minute karaoke song instead")
    add_engine_flags(parser)
    add_json_flag(parser)


def run(args: argparse.Namespace) -> int:
    try:
        return print_figures(_karaoke(args) if args.karaoke else _assessment(args), as_json=args.json)
    except (ValueError, OSError) as error:
        return print_error(error, as_json=args.json)


def _assessment(args: argparse.Namespace) -> Iterator[tuple[str, float]]:
    from assessment.evaluation.speed import measure_speed
    from scores.reading import read_melody

    take = (read_melody(args.take[0]), args.take[1].read_bytes()) if args.take else None
    return measure_speed(engine_from(args), take)


def _karaoke(args: argparse.Namespace) -> Iterator[tuple[str, float]]:
    from assessment.evaluation.karaoke_speed import measure_karaoke_speed
    from assessment.karaoke.engine import Karaoke

    if args.take:
        raise ValueError("--karaoke makes its own song, so it takes no --take.")
    return measure_karaoke_speed(Karaoke(pitch=args.pitch, device=args.device))
