"""The command line's options as keywords. The compiled part defines them."""

import json
import numbers
import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from . import _native
from ._tables import Table, as_reals

GRAMMAR = json.loads(_native.grammar())


@dataclass(frozen=True)
class Option:
    name: str
    flag: str | None
    help: str
    kind: str
    is_list: bool
    is_required: bool
    default: str | None
    choices: list[str]

    @property
    def takes_arrays(self) -> bool:
        return self.name in ["file", "potential"]

    @property
    def default_value(self) -> Any:
        if self.kind == "bool":
            return False
        if self.default is None or self.name == "out":
            return None
        return float(self.default) if self.kind == "float" else self.default

    @property
    def description(self) -> str:
        if self.name == "out":
            return "Also write the command's folder here, with checkpoints [default: no files]"
        text = re.sub(r"--([a-z0-9-]+)", lambda flag: flag[1].replace("-", "_"), self.help)
        text = text.replace("2,2 3,3", "[(2, 2), (3, 3)]")
        if self.takes_arrays:
            text += ". Or its columns: a mapping by name, a tuple of arrays, or an array of rows"
        return text + (f". One of {', '.join(self.choices)}" if self.choices else "")

    def text(self, value: Any) -> str:
        """One value as the command line spells it."""
        if isinstance(value, np.ndarray) and value.ndim == 0:
            value = value.item()
        is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
        if self.kind == "float" and is_number:
            return repr(float(value))
        if self.kind == "int" and is_number and float(value).is_integer():
            return str(int(value))
        if self.kind == "mode" and np.shape(value) == (2,):
            return ",".join(map(str, value))
        if self.kind in ["str", "path"] and isinstance(value, str | os.PathLike):
            return str(os.fspath(value))
        wanted = {"float": "a number", "int": "a whole number", "mode": "pairs (l, m)"}
        raise ValueError(f"{self.name} = {value!r}, but it must be {wanted.get(self.kind, 'text')}")

    def arguments(self, value: Any) -> list[str]:
        if self.kind == "bool":
            if not isinstance(value, bool | np.bool_):
                raise ValueError(f"{self.name} = {value!r}, but it must be True or False")
            return [f"--{self.flag}"] if value else []
        if self.flag is None:
            return ["--", self.text(value)]
        values = [value]
        if self.is_list and np.iterable(value) and not isinstance(value, str):
            values = list(value)
            if self.kind == "mode" and not values:
                raise ValueError("modes is empty, but there must be at least one")
            if self.kind == "mode" and np.isscalar(values[0]):
                values = [values]
        return [f"--{self.flag}={self.text(own)}" for own in values]


def options_of(command: str) -> list[Option]:
    """Those that are required come first."""
    options = [Option(**own) for own in GRAMMAR[command]["options"] if own["name"] != "json"]
    return sorted(options, key=lambda option: not option.is_required)


def write_arrays(name: str, data: Any, path: Path) -> int:
    """Writes columns to a file that the command reads. Returns the lines before its first row."""
    if isinstance(data, Table):
        _native.write_table(Table(data._header, data._values)._packed(), path)
        return len(data._header.splitlines())
    names = getattr(getattr(data, "dtype", None), "names", None)
    if hasattr(data, "keys"):
        names = list(data.keys())
    header = "# " + " ".join("_".join(str(own).split()) for own in names) + "\n" if names else ""
    values = as_reals(name, [data[own] for own in names] if names else data)
    if values.ndim != 2 or values.size == 0:
        raise ValueError(f"{name} has the shape {values.shape}, but it must be a table of numbers")
    if names or isinstance(data, tuple) or values.shape[1] > max(len(values), 7):
        values = values.T
    _native.write_table((header, values.shape[1], values.tobytes(), b""), path)
    return len(header.splitlines())
