"""The tables of a run, and its modes."""

from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]


def as_reals(name: str, values: ArrayLike) -> Reals:
    """Any real numbers as doubles, in one block of memory."""
    try:
        if np.iscomplexobj(values):
            raise TypeError("they are complex")
        if np.ma.is_masked(values):
            raise TypeError("some are masked")
        return np.asarray(values, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be real numbers in rows of one length: {error}") from None


class Table(Mapping[str, Reals]):
    """The columns of one of a run's text files, as `table["r"]` or `table.r`."""

    def __init__(self, header: str, values: Reals, low_parts: Reals | None = None) -> None:
        self._header = header
        self._names = header.splitlines()[-1].lstrip("#").split()
        self._values = values
        self._low_parts = low_parts

    def __getitem__(self, name: str) -> Reals:
        if name not in self._names:
            raise KeyError(f"there is no column {name!r}, only {', '.join(self._names)}")
        column = self._values[:, self._names.index(name)]
        column.flags.writeable = False
        return column

    def __getattr__(self, name: str) -> Reals:
        if name.startswith("_") or name not in self._names:
            raise AttributeError(name)
        return self[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return f"<rwz.Table of {len(self._values)} rows: {' '.join(self._names)}>"

    def _lower_half(self) -> "Table":
        if self._low_parts is None:
            return Table(self._header, np.zeros_like(self._values))
        return Table(self._header, self._low_parts)

    def _packed(self) -> tuple[str, int, bytes, bytes]:
        low_parts = b"" if self._low_parts is None else self._low_parts.tobytes()
        return self._header, len(self._names), self._values.tobytes(), low_parts


class Modes(Mapping[tuple[int, int], Complexes]):
    """A complex array for each mode, as `modes[l, m]`. The m may be negative."""

    def __init__(self, tables: Mapping[tuple[int, int], Table]) -> None:
        self._tables = tables

    def __getitem__(self, mode: tuple[int, int]) -> Complexes:
        if not (isinstance(mode, tuple) and len(mode) == 2):
            raise KeyError(f"{mode!r} is no mode; write [l, m], such as [2, 2]")
        ell, m = mode
        if (ell, abs(m)) not in self._tables:
            present = " ".join(f"({own[0]},{own[1]})" for own in self._tables)
            raise KeyError(f"({ell},{m}) was not evolved; this run has {present}")
        table = self._tables[ell, abs(m)]
        values = table["re"] + 1j * table["im"]
        return np.asarray(values if m >= 0 else (-1) ** ell * values.conj(), dtype=np.complex128)

    def __iter__(self) -> Iterator[tuple[int, int]]:
        return iter(sorted({(ell, sign * m) for ell, m in self._tables for sign in (1, -1)}))

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __repr__(self) -> str:
        return f"<rwz.Modes: {' '.join(f'({ell},{m})' for ell, m in self._tables)}, and -m>"
