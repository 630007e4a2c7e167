"""Calling the binary: options, settings, errors and the log."""

import datetime
import decimal
import json
import logging
import os
import shutil
import signal
import sysconfig
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest

import almanach


def settings_of(output):
    return json.loads((output.folder / "manifest.json").read_text())["pipeline"]


def script(path, body):
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)
    return str(path)


def test_a_run_gives_what_the_command_prints(run, project, command, tmp_path):
    changes = ["--set=horizon=5", "--set=scenarios.count=16", "--set=inputs.policies.ignore=[]"]
    printed = json.loads(command("run", project / "pipelines/exports.yaml", "--out", tmp_path, "--json", *changes))
    output = run("exports", set={"inputs.policies.ignore": []})
    assert {"figures": output.figures, "warnings": output.warnings, "tables": output.tables} == printed
    assert output.figures["valuation"]["best_estimate"] == output.table("valuation")["best_estimate"].item()
    assert any("Agence" in warning for warning in output.warnings)


@pytest.mark.parametrize(
    "text",
    ["007", "no", "null", "true", "1e3", "", " a: b # c ", "[x]", "é\"'\\\n\t€😀", "\x7f\x85\u2028", "*a", "a=b"],
)
def test_text_stays_text(run, text):
    output = run(set={"inputs.policies.where": {"cohort": {"not": [text]}}})
    assert settings_of(output)["inputs"]["policies"]["where"] == {"cohort": {"not": [text]}}


@pytest.mark.parametrize(
    ("key", "value", "expected"),
    [
        ("horizon", np.int64(4), 4),
        ("assumptions.expenses.on_reserve", 1e-07, 1e-07),
        ("assumptions.expenses.on_reserve", np.float64(0.001), 0.001),
        ("assumptions.expenses.on_reserve", np.float32(0.001), 0.001),
        ("assumptions.expenses.on_reserve", decimal.Decimal("0.001"), 0.001),
        ("stages.valuation.by_policy", False, False),
        ("stages.valuation.by_policy", np.False_, False),
        ("valuation_date", datetime.date(2026, 1, 2), "2026-01-02"),
        ("valuation_date", datetime.datetime(2026, 1, 2), "2026-01-02"),
        ("valuation_date", pd.Timestamp("2026-01-02", tz="Europe/Paris"), "2026-01-02"),
        ("valuation_date", np.datetime64("2026-01-02", "ns"), "2026-01-02"),
        ("balance_sheet.ppb", (1, 2.5), [1, 2.5]),
        ("balance_sheet.ppb", np.array([1, 2.5]), [1, 2.5]),
        ("balance_sheet.ppb", pd.Series([1, 2.5], index=[7, 3]), [1, 2.5]),
        ("balance_sheet.ppb", pl.Series([1.0, 2.5]), [1, 2.5]),
        ("inputs.policies.values", {"cohort": {2015: "007"}}, {"cohort": {"2015": "007"}}),
        ("inputs.policies.constants.cohort", "007", "007"),
        ("scenarios", None, None),
    ],
)
def test_a_value_reaches_the_binary_with_its_type(run, key, value, expected):
    found = settings_of(run(set={key: value}))
    for name in key.split("."):
        found = found[name]
    assert found == expected


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (float("nan"), "not a finite number"),
        (np.inf, "not a finite number"),
        ({1, 2}, "a set cannot"),
        (b"5", "a bytes cannot"),
        (pd.NA, "cannot be a setting"),
        (pd.NaT, "not a date"),
        (np.timedelta64(5, "Y"), "a duration"),
        (datetime.datetime(2025, 12, 31, 23), "time of day"),
        (pd.DataFrame({"a": [1]}), "frames go under `inputs`"),
        ({None: 1}, "neither text nor a whole number"),
        ({7: 1, "7": 2}, "given twice"),
    ],
)
def test_a_value_with_no_sure_reading_is_refused(run, value, message):
    with pytest.raises(almanach.InputError, match=message):
        run(set={"balance_sheet.ppb": value})


def test_a_key_cannot_spill_into_its_value(run):
    with pytest.raises(almanach.InputError, match="cannot hold `=`"):
        run(set={"horizon=4 #": 5})


def test_paths_may_hold_spaces_patterns_and_a_leading_dash(project, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(project, "-my fund [1]*")
    shutil.copy(project / "data/policies.csv", "-é #1: {a}?.csv")
    output = almanach.run(
        "-my fund [1]*/pipelines/valuation.yaml",
        "-out [a]/cohort=*?",
        set={"horizon": 5, "scenarios.count": 16, "inputs.curve": Path("-my fund [1]*/data/curve.csv")},
        inputs={"policies": "-é #1: {a}?.csv"},
    )
    monkeypatch.chdir(project)
    assert output.table("cash_flows").equals(run().table("cash_flows"))


def test_bad_input_raises_with_the_binarys_message(run):
    with pytest.raises(almanach.InputError, match='did you mean "horizon"') as raised:
        run(set={"horizn": 5})
    assert raised.value.exit_code == 2


def test_bad_usage_raises_though_it_prints_no_object(run):
    with pytest.raises(almanach.InputError, match="--threads"):
        run(threads=-1)


def test_a_failed_control_raises(run):
    with pytest.raises(almanach.ControlError) as raised:
        run(set={"controls": {"leak_tolerance": 1e-30, "balance_tolerance": 1e-30}})
    assert raised.value.exit_code == 3


@pytest.mark.parametrize(
    ("body", "code", "message"),
    [
        ("""echo '{"error": "the disk is full", "exit_code": 1}'; exit 1""", 1, "^the disk is full$"),
        ("echo panicked >&2; exit 101", 101, "^panicked$"),
        ("kill -9 $$", -9, "ended with code -9"),
        ("echo done", 1, "printed no result"),
    ],
)
def test_any_other_failure_raises_the_base_error(run, tmp_path, monkeypatch, body, code, message):
    monkeypatch.setenv("ALMANACH", script(tmp_path / "failing", body))
    with pytest.raises(almanach.AlmanachError, match=message) as raised:
        run()
    assert (type(raised.value), raised.value.exit_code) == (almanach.AlmanachError, code)


def test_an_interrupt_ends_the_binary(run, tmp_path, monkeypatch):
    class Interrupt(logging.Handler):
        def emit(self, record):
            self.process = int(record.getMessage())
            signal.raise_signal(signal.SIGINT)

    body = """printf '{"level": "WARN", "message": "%s"}\\n' $$ >&2; exec sleep 3600"""
    monkeypatch.setenv("ALMANACH", script(tmp_path / "endless", body))
    handler = Interrupt()
    monkeypatch.setattr(logging.getLogger("almanach"), "handlers", [handler])
    # A job in the background ignores the signal otherwise.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            run()
    finally:
        signal.signal(signal.SIGINT, before)
    with pytest.raises(ProcessLookupError):
        os.kill(handler.process, 0)


def test_an_output_is_replaced_only_on_request(run):
    first = run()
    with pytest.raises(almanach.InputError, match="overwrite"):
        run(out=first.folder)
    second = run(out=first.folder, set={"horizon": 4}, overwrite=True, threads=1)
    assert second.table("fund_years")["year"].max() == 4
    assert ", 1 thread" in (second.folder / "run.log").read_text()
    with pytest.raises(almanach.ControlError, match="open it again"):
        first.table("fund_years")


def test_a_warning_is_logged_and_strict_makes_it_an_error(run, policies, caplog):
    inputs = {"policies": policies.with_columns(Agence=pl.lit("Lyon"))}
    warnings = run(inputs=inputs).warnings
    assert any("Agence" in warning for warning in warnings)
    assert caplog.record_tuples == [("almanach", logging.WARNING, warning) for warning in warnings]
    with pytest.raises(almanach.InputError, match="Agence"):
        run(inputs=inputs, strict=True)


def test_the_binary_is_the_one_beside_the_interpreter_unless_named(run, tmp_path, monkeypatch):
    binary, expected = os.environ["ALMANACH"], run().figures
    monkeypatch.setenv("ALMANACH", str(tmp_path / "nothing"))
    with pytest.raises(almanach.AlmanachError, match="which the variable ALMANACH names"):
        run()
    monkeypatch.delenv("ALMANACH")
    monkeypatch.setattr(sysconfig, "get_path", lambda *_: str(tmp_path))
    with pytest.raises(almanach.AlmanachError, match="install almanach-alm"):
        run()
    (tmp_path / "almanach").symlink_to(binary)
    assert run().figures == expected
