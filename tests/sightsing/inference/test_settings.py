import os
import runpy

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone

from sightsing.inference import engines, judging
from sightsing.inference.grading import grade_next
from sightsing.takes.models import Take


@pytest.fixture
def backends_with(monkeypatch):
    def backends_with(**variables):
        monkeypatch.setattr(os, "environ", os.environ | variables)
        return runpy.run_module("sightsing._backends")

    return backends_with


pytestmark = pytest.mark.filterwarnings("ignore:.*found in sys.modules")


@pytest.mark.parametrize(
    ("name", "value", "advice"),
    [
        ("SIGHTSING_TRANSCRIBER", "crn", "network, crnn, yolo, hysteresis"),
        ("SIGHTSING_PITCH", "yin", "harmonic, crepe"),
        ("SIGHTSING_ALIGNER", "dtw", "follower, relative-nw"),
        ("SIGHTSING_DENOISE", "maybe", "true"),
        ("SIGHTSING_GRADERS", "0", "whole number"),
        ("DATABASE_URL", "mysql://ann:hunter2@db.test/site", "postgresql://"),
        ("DATABASE_URL", "postgresql://ann:hunter2#@db.test/site", "percent-encoded"),
        ("DATABASE_URL", "hunter2", "postgresql://"),
        ("REDIS_URL", "hunter2@cache.test", "redis://"),
        ("SIGHTSING_STORAGE", "/var/voices", "s3://bucket"),
        ("SIGHTSING_STORAGE", "s3://", "s3://bucket"),
        ("SIGHTSING_STORAGE", "no.such.Storage", "not installed"),
        ("SIGHTSING_STORAGE_OPTIONS", "{hunter2", "JSON object"),
    ],
)
def test_a_wrong_setting_is_named_with_what_would_be_right_and_no_password(backends_with, name, value, advice):
    with pytest.raises(SystemExit, match=f"{name}.*{advice}") as stopped:
        backends_with(**{name: value})
    assert "hunter2" not in str(stopped.value)


def test_a_database_url_keeps_its_own_options_beside_the_pool(backends_with):
    database = backends_with(DATABASE_URL="postgres://a:p%40ss@db.test/site?sslmode=require")["DATABASES"]["default"]
    assert (database["PASSWORD"], database["OPTIONS"]["sslmode"]) == ("p@ss", "require")
    assert database["OPTIONS"]["pool"]["max_size"] == 16


def test_the_chosen_methods_grade_the_sites_takes(backends_with, settings, monkeypatch, add_take):
    chosen = backends_with(
        SIGHTSING_TRANSCRIBER=" Hysteresis", SIGHTSING_PITCH="harmonic", SIGHTSING_ALIGNER="grouping"
    )
    settings.INFERENCE_METHODS = chosen["INFERENCE_METHODS"]
    monkeypatch.setattr(judging, "engine", engines.engine.__wrapped__)
    add_take()
    grade_next(timezone.now())
    versions = Take.objects.get().report.versions
    assert [versions[kind].split("-")[0] for kind in ("transcriber", "pitch", "aligner")] == [
        "hysteresis",
        "harmonic",
        "grouping",
    ]


@pytest.mark.parametrize(("given", "meant"), [("yes", True), ("Off", False), ("auto", None), ("", None)])
def test_denoising_is_on_or_off_or_left_to_the_engine(backends_with, given, meant):
    assert backends_with(SIGHTSING_DENOISE=given)["INFERENCE_METHODS"]["denoise"] is meant


def test_a_worker_says_what_it_lacks(db):
    with pytest.raises(CommandError, match="needs REDIS_URL"):
        call_command("worker")
    with pytest.raises(CommandError, match="No worker is alive"):
        call_command("worker", "--check")
