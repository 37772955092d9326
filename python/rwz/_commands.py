"""A function for each command. `python/write_stubs.py` writes their types to `_commands.pyi`."""

import inspect
import json
import os
import re
import subprocess
import sys
import tempfile
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ._folder import load
from ._options import GRAMMAR, Option, options_of, write_arrays
from ._run import Run
from ._task import Progress, execute

PROGRESS = (
    "True shows a bar, False shows nothing, and a function gets the share that is done "
    "[default: a bar in a terminal or a notebook]"
)


def docstring(command: str) -> str:
    entries = [(option.name, option.description) for option in options_of(command)]
    if command != "reproduce":
        entries.append(("progress", PROGRESS))
    lines = [
        textwrap.fill(f"{name}: {text}.", 92, subsequent_indent="    ") for name, text in entries
    ]
    units = "Lengths and times are in units of the hole's mass M."
    return "\n".join([textwrap.fill(GRAMMAR[command]["about"] + ".", 92), "", units, "", *lines])


def signature(command: str) -> inspect.Signature:
    def parameter(option: Option) -> inspect.Parameter:
        if option.is_required:
            return inspect.Parameter(option.name, inspect.Parameter.POSITIONAL_OR_KEYWORD)
        default = option.default if command == "reproduce" and option.name == "out" else None
        default = default or option.default_value
        return inspect.Parameter(option.name, inspect.Parameter.KEYWORD_ONLY, default=default)

    parameters = [parameter(option) for option in options_of(command)]
    if command != "reproduce":
        parameters.append(
            inspect.Parameter("progress", inspect.Parameter.KEYWORD_ONLY, default=None)
        )
    return inspect.Signature(parameters)


def command_line(command: str, given: dict[str, Any]) -> list[str]:
    options = sorted(options_of(command), key=lambda option: option.flag is None)
    arguments = [command]
    for option in options:
        if given.get(option.name) is not None:
            arguments += option.arguments(given[option.name])
    return arguments


def in_words(message: str, path: Path, name: str, header_lines: int) -> str:
    """A message about the file that stands for arrays, as one about the arrays."""
    message = message.replace(str(path), name)
    return re.sub(r"\bline (\d+)", lambda line: row(int(line[1]) - header_lines - 1), message)


def row(index: int) -> str:
    return f"row {index}" if index >= 0 else "the names"


def evolve(command: str, given: dict[str, Any], scratch: Path) -> Run:
    progress: Progress = given.pop("progress", None)
    in_folder = given.get("out") is not None
    if not in_folder and (given.get("resume") or given.get("force")):
        raise ValueError("resume and force need a folder; give out")
    path, name, header_lines = scratch / "arrays.txt", "", 0
    for option in options_of(command):
        value = given.get(option.name)
        if option.takes_arrays and not isinstance(value, str | os.PathLike | None):
            name = "the worldline" if option.name == "file" else "the potential"
            header_lines, given[option.name] = write_arrays(name, value, path), path
    try:
        summary, tables = execute(["rwz", *command_line(command, given)], in_folder, progress)
    except ValueError as error:
        if str(path) not in str(error):
            raise
        raise ValueError(in_words(str(error), path, name, header_lines)) from None
    return load(given["out"]) if in_folder else Run(summary, tables)


def recompute_paper(given: dict[str, Any]) -> Any:
    """It runs in a process of its own, which Ctrl-C ends at once."""
    arguments = [sys.executable, "-m", "rwz", *command_line("reproduce", given), "--json"]
    done = subprocess.run(arguments, capture_output=True, encoding="utf-8", check=False)
    if done.returncode != 0:
        message = done.stderr.split("error: ")[-1].split("\n\n")[0].strip()
        raise (ValueError if done.returncode == 2 else RuntimeError)(message)
    return json.loads(done.stdout)


def function_for(command: str) -> Callable[..., Any]:
    own_signature = signature(command)

    def function(*args: Any, **keywords: Any) -> Any:
        given = dict(own_signature.bind(*args, **keywords).arguments)
        if command == "reproduce":
            return recompute_paper(given)
        with tempfile.TemporaryDirectory() as scratch:
            return evolve(command, given, Path(scratch))

    function.__name__ = function.__qualname__ = command
    function.__doc__ = docstring(command)
    function.__signature__ = own_signature  # type: ignore[attr-defined]
    return function


inspiral = function_for("inspiral")
circular = function_for("circular")
eccentric = function_for("eccentric")
geodesic = function_for("geodesic")
worldline = function_for("worldline")
tail = function_for("tail")
reproduce = function_for("reproduce")
