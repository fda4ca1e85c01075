import json
import os
import subprocess

import matplotlib
import numpy as np
import pandas as pd
import pytest

from fitcop._command import find

matplotlib.use("agg")


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command():
    """Runs the command without the package. Returns its JSON, or in another format its text."""
    def run(line, format="json"):
        output = subprocess.check_output([find(), *line.split(), "-q", "--format", format], encoding="utf-8",
                                         env={**os.environ, "FITCOP_WORDING": "python"})
        return json.loads(output) if format == "json" else output
    return run


@pytest.fixture
def frame():
    """Dependent amounts with all 17 digits, which NumPy also writes to plain.csv for the command."""
    random = np.random.default_rng(1)
    amounts = np.exp(random.standard_normal((120, 2)) + random.standard_normal((120, 1)))
    flags = np.arange(120) % 7 == 0
    np.savetxt("plain.csv", np.c_[amounts, flags], fmt="%.17g", delimiter=",", header="a,b,capped", comments="")
    return pd.DataFrame({"a": amounts[:, 0], "b": amounts[:, 1], "capped": flags})
