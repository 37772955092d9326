"""Writes `rwz/_commands.pyi` from the options of the installed package: `make stubs`."""

import textwrap
from importlib import import_module
from pathlib import Path

from rwz._options import Option, options_of

PATH = Path(__file__).parent / "rwz" / "_commands.pyi"
COMMANDS = ["inspiral", "circular", "eccentric", "geodesic", "worldline", "tail", "reproduce"]
OPENING = """# Generated from the command line's options; `make stubs` rewrites it.
from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any, Literal

from numpy.typing import ArrayLike

from ._run import Run
from ._task import Progress

_Path = str | PathLike[str]
_Columns = _Path | Mapping[str, ArrayLike] | ArrayLike
"""


def annotation(option: Option) -> str:
    if option.takes_arrays:
        return "_Columns"
    single = {"mode": "tuple[int, int]", "path": "_Path"}.get(option.kind, option.kind)
    if option.choices:
        single = "Literal[" + ", ".join(f'"{choice}"' for choice in option.choices) + "]"
    if option.is_list:
        return "Iterable[str] | str" if option.choices else f"Iterable[{single}] | {single}"
    return single


def stub(command: str) -> str:
    function = getattr(import_module("rwz"), command)
    options, lines = {option.name: option for option in options_of(command)}, []
    for name, parameter in function.__signature__.parameters.items():
        if parameter.kind == parameter.KEYWORD_ONLY and "*" not in lines:
            lines.append("*")
        if name == "progress":
            lines.append("progress: Progress = None")
        elif parameter.default is parameter.empty:
            lines.append(f"{name}: {annotation(options[name])}")
        else:
            optional = " | None" if parameter.default is None else ""
            default = repr(parameter.default).replace("'", '"')
            lines.append(f"{name}: {annotation(options[name])}{optional} = {default}")
    result = "dict[str, Any]" if command == "reproduce" else "Run"
    body = "".join(f"    {line},\n" for line in lines)
    docstring = textwrap.indent(f'"""{function.__doc__}\n"""', "    ")
    return f"\ndef {command}(\n{body}) -> {result}:\n{docstring}\n"


def stubs() -> str:
    return OPENING + "".join(stub(command) for command in COMMANDS)


if __name__ == "__main__":
    PATH.write_text(stubs(), encoding="utf-8")
