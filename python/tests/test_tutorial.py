"""The tutorial's commands give the output that it shows."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import ROOT

NUMBER = r"-?\d+\.\d+(?:e[-+]?\d+)?"


def words(text):
    """The backend, and an error at the level of round-off, depend on the machine."""
    text = re.sub(r"avx512|avx2|portable|\de-\d+(?<!\.\de-\d)\b", "", re.sub(NUMBER, "#", text))
    return text.split()


def test_each_block_prints_what_is_shown_after_it():
    for folder in ["build", "c_examples", "include"]:
        Path(folder).symlink_to(ROOT / folder)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    page = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    pairs = re.findall(r"```(sh|python)\n([^`]*)```\n\n```text\n([^`]*)```", page)
    # The first block installs, and has no output.
    assert len(pairs) == len(re.findall("```(sh|python)", page)) - 1 >= 5
    for language, code, shown in pairs:
        program = ["sh", "-ec"] if language == "sh" else [sys.executable, "-c"]
        output = subprocess.check_output(
            [*program, code], env=dict(os.environ, PATH=path), encoding="utf-8"
        )
        assert words(output) == words(shown)
        ours, theirs = (
            [float(own) for own in re.findall(NUMBER, text)] for text in [output, shown]
        )
        assert ours == pytest.approx(theirs, rel=2e-5, abs=1e-9)
    assert Path("first/run.html").exists() and Path("merger.png").exists()
