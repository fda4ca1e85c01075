"""Warnings, errors, the interrupt, and how the command is found."""
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fitcop
from fitcop._command import NAME, find

SOURCE = str(Path(fitcop.__file__).parents[1])


def test_a_warning_names_arguments_and_points_at_the_caller():
    with pytest.warns(fitcop.FitcopWarning, match='censored={"loss": "censored"}') as caught:
        fitcop.fit("dataset:loss", "gumbel", bootstrap=0)
    assert caught[0].filename == __file__


@pytest.mark.parametrize("options, expected", [
    (dict(foo=1), "unknown argument `foo`"),
    (dict(resume=True), "`resume` needs `out`"),
    (dict(test="--x"), '`test` takes a whole number or all, not "--x"'),
    (dict(missing="x"), 'invalid value "x" for `missing`: choose one of drop, keep'),
    (dict(max_rows=5), "dataset:loss: more than 5 rows: raise `max_rows`"),
])
def test_wording(options, expected):
    with pytest.raises(fitcop.FitcopError) as caught:
        fitcop.select("dataset:loss", **options)
    assert str(caught.value) == expected


@pytest.mark.parametrize("options, message", [
    (dict(familes=["gumbel"]), "unknown argument `familes`"), (dict(families=["nope"]), "nope"),
    (dict(bootstrap=-1), "bootstrap"), (dict(bootstrap=[1, 2]), "one value"), (dict(columns=[]), "is empty"),
    (dict(format="csv"), "format"), (dict(delimiter=";"), "in memory"), (dict(columns=["a", "zzz"]), "zzz"),
])
def test_bad_usage(frame, options, message):
    with pytest.raises(fitcop.FitcopError, match=message) as caught:
        fitcop.select(frame, **options)
    assert isinstance(caught.value, ValueError) or options == dict(columns=["a", "zzz"])


@pytest.mark.parametrize("data, message", [
    (pd.DataFrame(np.eye(4)[:, :2], columns=["a", "a"]), "same name"),
    (pd.DataFrame(np.eye(4)[:, :2], columns=["a b", "a  b"]), "same name"),
    (pd.DataFrame(np.eye(4)[:, :2], columns=["a", " "]), "no name"),
    ([[1, 2], [3]], "differ in length"), (np.zeros((2, 2, 2)), "not a table"), (5, "not a table"), ([], "empty"),
])
def test_what_is_no_table(data, message):
    with pytest.raises(fitcop.FitcopUsageError, match=message):
        fitcop.kendall(data)


def test_groups_that_would_be_merged(frame):
    with pytest.raises(ValueError, match="same name"):
        fitcop.kendall(frame.assign(g=["x", "x "] * 60), by="g")


def test_bad_data(frame):
    frame.loc[5, "a"] = np.inf
    with pytest.raises(fitcop.FitcopError, match="line 7") as caught:
        fitcop.kendall(frame)
    assert not isinstance(caught.value, ValueError) and caught.value.__context__ is None
    with pytest.raises(fitcop.FitcopError, match="absent.csv"):
        fitcop.pobs("absent.csv")
    with pytest.raises(fitcop.FitcopError, match="plain.csv"):
        fitcop.load("plain.csv")


def test_finding_the_command(monkeypatch, tmp_path):
    real = find()
    monkeypatch.setenv("FITCOP", "nowhere")
    with pytest.raises(fitcop.FitcopError, match="FITCOP is nowhere"):
        fitcop.dataset("loss")

    monkeypatch.delenv("FITCOP")
    launcher = tmp_path / NAME
    launcher.write_text("from fitcop.__main__ import main")
    launcher.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(fitcop.FitcopError, match="nor on the PATH"):
        fitcop.dataset("loss")
    Path("bin").mkdir()
    Path("bin", NAME).symlink_to(real)
    monkeypatch.setenv("PATH", os.pathsep.join([str(tmp_path), "bin"]))
    assert Path(find()).samefile(real)


def test_the_module_runs_the_command():
    done = subprocess.run([sys.executable, "-m", "fitcop", "describe", "--family", "nope"], capture_output=True,
                          env={**os.environ, "PYTHONPATH": SOURCE})
    assert done.returncode == 2 and done.stderr.startswith(b"fitcop: ")


@pytest.mark.skipif(os.name == "nt", reason="needs signals")
@pytest.mark.parametrize("send", ["kill", "killpg"], ids=["as Jupyter may", "as a terminal does"])
def test_an_interrupt_leaves_nothing(tmp_path, send):
    script = """
import signal, fitcop
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    fitcop.select(fitcop.dataset("loss"), bootstrap=1000000, workers=1, out="out")
except KeyboardInterrupt:
    raise SystemExit(42)
"""
    python = subprocess.Popen([sys.executable, "-c", script], start_new_session=True,
                              env={**os.environ, "PYTHONPATH": SOURCE, "TMPDIR": str(tmp_path)})
    try:
        while not any(b"using loss" in path.read_bytes() for path in running(tmp_path)):
            assert python.poll() is None
            time.sleep(0.02)
        getattr(os, send)(python.pid, signal.SIGINT)
        assert python.wait(60) == 42
    finally:
        try:
            os.killpg(python.pid, signal.SIGKILL)
        except ProcessLookupError:
            pass
        else:
            pytest.fail("a process was left")
    assert not list(tmp_path.iterdir())


def running(temporary):
    """Returns the standard error of a run that has data."""
    return [folder / "stderr" for folder in temporary.iterdir()
            if (folder / "data.csv").exists() and (folder / "stderr").exists()]
