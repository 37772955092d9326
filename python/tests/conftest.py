import subprocess
import sysconfig
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[2]
RWZ = Path(sysconfig.get_path("scripts")) / "rwz"


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")


def pytest_configure(config):
    config.addinivalue_line("filterwarnings", "ignore::rwz.RwzWarning")


def command(arguments):
    """Runs the command that the wheel brings."""
    return subprocess.run(
        [RWZ, *arguments.split()], capture_output=True, encoding="utf-8", check=True
    )


def reference(name, *key):
    """The rows of a table in tests/data that begin with `key`, without it."""
    lines = (ROOT / "tests" / "data" / f"{name}.csv").read_text().splitlines()
    rows = np.genfromtxt([line for line in lines if line[0] != "#"][1:], delimiter=",")
    return rows[(rows[:, : len(key)] == key).all(axis=1), len(key) :]


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}
