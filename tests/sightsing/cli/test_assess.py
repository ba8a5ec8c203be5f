import json
import subprocess
import sys

import numpy as np
import pytest
import soundfile
from matplotlib import image

from assessment.synthesis import sing
from sightsing.cli import main
from tests.assessment.sounds import RATE, melody


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A score, and a take with its third note wrong and its sixth left out."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tune.abc").write_text("X:1\nT:$x_{ [bold]\nM:4/4\nL:1/4\nQ:1/4=100\nK:C\nC D E F|G A G C|]\n")
    soundfile.write("étude.wav", sing(melody([60, 62, 63, 65, 67, None, 67, 60])).samples, RATE)
    soundfile.write("silent.wav", np.zeros(RATE), RATE)
    return tmp_path


@pytest.fixture
def run(capsys, folder):
    def run(*arguments):
        status = main([*arguments, "--json"])
        return status, [json.loads(line) for line in capsys.readouterr().out.splitlines()]

    return run


def test_each_input_has_its_line_and_a_failure_does_not_stop_the_others(run):
    status, (absent, report, silent) = run("assess", "tune.abc", "absent.wav", "étude.wav", "silent.wav")
    assert (status, absent) == (1, {"error": "No such file or directory: absent.wav"})
    assert [note["sung"] for note in report["notes"]] == [0, 1, 2, 3, 4, None, 5, 6]
    assert report["notes"][2]["pitch"]["verdict"] == "incorrect"
    assert (silent["problem"][:16], silent["marks"], silent["notes"]) == ("No singing heard", None, [])


def test_transcribe_prints_the_notes_and_none_for_silence(run):
    status, (sung, silent) = run("transcribe", "étude.wav", "silent.wav")
    assert [round(note["pitch"]) for note in sung["notes"]] == [60, 62, 63, 65, 67, 67, 60]
    assert (status, silent) == (0, {"notes": []})


def test_the_flags_reach_the_engine(run):
    _, (report,) = run("assess", "tune.abc", "étude.wav", "--rhythm", "ignore", "--aligner", "relative-nw")
    assert (report["marks"]["rhythm"], report["versions"]["aligner"]) == (None, "relative-nw")
    assert "tempo must be" in run("assess", "tune.abc", "étude.wav", "--tempo", "0")[1][0]["error"]


def test_points_are_asked_for_and_apply_to_a_batch_too(run, folder, capsys):
    (folder / "takes.csv").write_text("score,audio\ntune.abc,étude.wav\n", encoding="utf-8")
    usual, examiner, points = (
        run("assess", "--batch", "takes.csv", *flag)[1][0]["marks"]["pitch"]
        for flag in ([], ["--scale", "examiner"], ["--scale", "points"])
    )
    assert usual == examiner < points == 75
    assert main(["assess", "tune.abc", "étude.wav", "--scale", "points"]) == 0
    assert "Pitch: 6 points of 8 (6 right, 0 near, 0 not sure)." in capsys.readouterr().out


@pytest.mark.parametrize(
    "saved",
    [
        "score,audio,rhythm\n../tune.abc,../étude.wav,ignore\n".encode(),
        "Term 1;;\r\n\r\nAudio; Score ;Rhythm\r\n..\\étude.wav;..\\tune.abc;Ignore\r\n;;\r\n".encode("cp1252"),
        'score\taudio\trhythm\r"../tune.abc"\t../étude.wav\tignore'.encode("utf-16"),
    ],
    ids=["clean", "windows", "utf-16"],
)
def test_a_batch_is_read_as_spreadsheets_save_it_with_paths_relative_to_it(run, folder, saved):
    (folder / "lists").mkdir()
    (folder / "lists" / "takes.csv").write_bytes(saved)
    assert run("assess", "--batch", "lists/takes.csv") == run("assess", "tune.abc", "étude.wav", "--rhythm", "ignore")


@pytest.mark.parametrize(
    ("name", "encoding"), [("тишина.wav", "cp1251"), ("静か.wav", "cp932"), ("été.wav", "mac-roman")]
)
def test_a_batch_in_an_old_code_page_finds_its_files(run, folder, name, encoding):
    (folder / "silent.wav").rename(name)
    (folder / "takes.csv").write_text(f"score,audio\ntune.abc,{name}\n", encoding=encoding)
    assert run("assess", "--batch", "takes.csv") == run("assess", "tune.abc", name)


def test_a_bad_batch_names_the_row_or_the_header(run, folder):
    (folder / "takes.csv").write_text("score,audio,rhythm\ntune.abc\ntune.abc,silent.wav,swing\n")
    status, (short, unknown) = run("assess", "--batch", "takes.csv")
    assert (status, short["error"]) == (1, "Row 2 of the batch file has no audio.")
    assert "'swing'" in unknown["error"]
    assert "header row" in run("assess", "--batch", "tune.abc")[1][0]["error"]
    (folder / "takes.csv").write_text("score,audio\n\n")
    assert "no rows" in run("assess", "--batch", "takes.csv")[1][0]["error"]


def test_people_get_a_table_and_a_plot_in_yangs_colours(folder, capsys):
    assert main(["assess", "tune.abc", "étude.wav", "--plot", "take.png"]) == 0
    printed = capsys.readouterr().out
    assert all(words in printed for words in ("missed", "✗", "Marks: pitch", "Bar 1: mi was a semitone flat."))
    above_the_legend = image.imread("take.png")[:-60, :, :3].reshape(-1, 3)
    for green_red_yellow in ((26, 150, 65), (215, 25, 28), (240, 210, 102)):
        assert (np.abs(255 * above_the_legend - green_red_yellow).max(axis=1) < 3).sum() > 50


@pytest.mark.parametrize("command", [[], ["assess"], ["transcribe"], ["evaluate"], ["benchmark"], ["train"]])
def test_help_loads_neither_torch_nor_django(command):
    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-c", "from sightsing.cli import main; main()", *command, "--help"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert run.stdout.startswith("usage: sightsing")
    assert not {line.split("|")[-1].strip() for line in run.stderr.splitlines()} & {"torch", "django"}
