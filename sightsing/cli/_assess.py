"""Judges recordings against a score, note by note."""

import argparse
from collections.abc import Iterator
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any, cast, get_args

from rich.console import Group, RenderableType
from rich.text import Text

from assessment.grading.marks import Count, count_pitch, count_rhythm
from assessment.policy import KeyPolicy, Policy, RhythmPolicy, Scale, Strictness
from assessment.report import Report
from sightsing.cli._batch import Job, read_batch
from sightsing.cli._engine_flags import add_engine_flags, engine_from
from sightsing.cli._output import add_json_flag, print_each, print_error, table

_SIGNS = {"correct": ("✓", "green"), "incorrect": ("✗", "red"), "undetermined": ("?", "yellow")}
_UNHEARD = {"correct": "run together", "incorrect": "missed", "undetermined": "not sure"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("score", metavar="SCORE", nargs="?", type=Path)
    parser.add_argument("recordings", metavar="AUDIO", nargs="*", type=Path)
    parser.add_argument("--batch", metavar="FILE.csv", type=Path, help="columns: score, audio and optionally rhythm")
    parser.add_argument("--part", metavar="N", type=int, help="the part of the score, counted from 1")
    for flag, kind in (("key", KeyPolicy), ("rhythm", RhythmPolicy), ("strictness", Strictness), ("scale", Scale)):
        parser.add_argument(
            f"--{flag}", choices=get_args(kind), default=getattr(Policy, flag), help="default: %(default)s"
        )
    parser.add_argument("--tempo", metavar="BPM", type=float, help="quarter notes a minute; default: the score's")
    parser.add_argument("--plot", metavar="FILE.png", type=Path, help="draw the take; several are numbered from 1")
    add_engine_flags(parser)
    add_json_flag(parser)


def run(args: argparse.Namespace) -> int:
    from assessment.audio import read_audio
    from scores.reading import read_melody

    try:
        jobs = _jobs(args)
    except (ValueError, OSError) as error:
        return print_error(error, as_json=args.json)
    engine = cache(lambda: engine_from(args))
    melody_of = lru_cache(64)(lambda path: read_melody(path, part=args.part))

    def assess(job: Job) -> dict[str, Any]:
        if job.score is None or job.audio is None:
            raise ValueError(f"Row {job.row} of the batch file has no {'audio' if job.score else 'score'}.")
        rhythm = cast(RhythmPolicy, job.rhythm or args.rhythm)
        policy = Policy(args.key, rhythm, args.strictness, args.tempo, scale=args.scale)
        melody, audio = melody_of(job.score), read_audio(job.audio)
        report = engine().assess(melody, audio, policy)
        if args.plot and not report.problem:
            from assessment.plot import plot_report

            number = jobs.index(job) + 1
            plot_report(report, melody, args.plot.with_stem(f"{args.plot.stem}-{number}") if jobs[1:] else args.plot)
        return report.to_json()

    return print_each(jobs, assess, partial(_show, scale=args.scale), as_json=args.json)


def _jobs(args: argparse.Namespace) -> list[Job]:
    if args.batch and not args.score:
        return read_batch(args.batch)
    if args.recordings and not args.batch:
        return [Job(args.score, path, row=number) for number, path in enumerate(args.recordings, 1)]
    raise ValueError("Give a score and at least one recording, or else --batch FILE.csv.")


def _show(report: dict[str, Any], scale: Scale) -> RenderableType:
    if report["problem"]:
        return Text(report["problem"])
    rows = [
        (number, _UNHEARD[note["pitch"]["verdict"]], "", "")
        if note["sung"] is None
        else (
            number,
            _cell(note["pitch"], 100, "cents"),
            _cell(note["onset"], 1000, "ms"),
            _cell(note["offset"], 1000, "ms"),
        )
        for number, note in enumerate(report["notes"], 1)
    ]
    marks = ", ".join(f"{name} {mark}" for name, mark in report["marks"].items() if mark is not None)
    extras = len(report["sung"]) - sum(note["sung"] is not None for note in report["notes"])
    return Group(
        table(("Note", "Pitch", "Start", "End"), rows),
        Text(f"\nMarks: {marks}", style="bold"),
        *(_counts(Report.from_json(report)) if scale == "points" else ()),
        Text(f"Key: {report['key_shift']:+.1f} semitones from the written one. Extra notes: {extras}."),
        *(Text(remark["text"]) for remark in report["warnings"] + report["advice"]),
    )


def _counts(report: Report) -> Iterator[Text]:
    counts: dict[str, Count] = {"Pitch": count_pitch(report.notes)}
    if report.marks and report.marks.rhythm is not None:
        counts["Rhythm"] = count_rhythm(report.notes)
    for name, count in counts.items():
        right, near, unsure = map(count.results.count, ("right", "near", "unsure"))
        yield Text(f"{name}: {count.points:g} points of {count.notes} ({right} right, {near} near, {unsure} not sure).")


def _cell(verdict: dict[str, Any], per_unit: int, unit: str) -> Text:
    sign, colour = _SIGNS[verdict["verdict"]]
    amount = "" if verdict["deviation"] is None else f" {verdict['deviation'] * per_unit:+5.0f} {unit}"
    return Text(f"{sign} {verdict['confidence']:4.0%}{amount}", style=colour)
