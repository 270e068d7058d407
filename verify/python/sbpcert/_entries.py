"""A caller's matrix, in any container, as its shape and the entries that are not zero."""

from __future__ import annotations

import os
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from math import isfinite
from numbers import Rational, Real
from typing import Any, NamedTuple

from ._errors import Error, wrong_type
from ._numbers import Rounded, write_fraction

DOUBLE_BITS, SINGLE_BITS = 53, 24


class Entries(NamedTuple):
    """A vector is one row. `bits` is the precision of the entries that are floats."""

    rows: int
    columns: int
    at: dict[tuple[int, int], Any]
    bits: int = DOUBLE_BITS


def plain(value: Any) -> Any:
    """Python's own lists and numbers, for those of NumPy or pandas."""
    value = value.to_numpy() if hasattr(value, "to_numpy") else value
    if getattr(value, "dtype", None) == "float16":
        raise Error("half precision has too few digits to tell an operator")
    return value.tolist() if hasattr(value, "tolist") else value


def is_list(value: object) -> bool:
    return isinstance(value, Sequence) and not isinstance(value, (str, bytes))


def is_matrix(value: object) -> bool:
    """Whether it holds entries itself, as a path or a number does not."""
    return is_list(value) or bool(getattr(value, "shape", ()))


def is_rounded(value: object) -> bool:
    if isinstance(value, (float, Rounded)):
        return True
    return isinstance(value, Real) and not isinstance(value, Rational)


def text_of(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, (str, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, Rational):
        return write_fraction(value)
    if isinstance(value, (Real, Decimal)):
        return str(value)
    raise wrong_type("a real number or text", value)


def entries_of(matrix: Any) -> Entries:
    if isinstance(matrix, Entries):
        return matrix
    bits = SINGLE_BITS if getattr(matrix, "dtype", None) == "float32" else DOUBLE_BITS
    if hasattr(matrix, "tocoo"):
        matrix = matrix.tocoo(copy=True)
        matrix.sum_duplicates()
        places = zip(matrix.row.tolist(), matrix.col.tolist())
        height, width = (1, *matrix.shape)[-2:]
        return Entries(height, width, dict(zip(places, matrix.data.tolist())), bits)
    if type(matrix).__name__ == "ndarray" and matrix.ndim == 2 and matrix.dtype == "float64":
        found = matrix.nonzero()
        places = zip(found[0].tolist(), found[1].tolist())
        return Entries(len(matrix), matrix.shape[1], dict(zip(places, matrix[found].tolist())))
    if not is_matrix(matrix):
        raise wrong_type("a matrix", matrix)
    rows = [plain(row) for row in plain(matrix)]
    if not any(is_list(row) for row in rows):
        rows = [rows]
    if not all(is_list(row) and len(row) == len(rows[0]) for row in rows):
        raise Error("the rows differ in length")
    at = {(i, j): x for i, row in enumerate(rows) for j, x in enumerate(row) if x != 0}
    return Entries(len(rows), len(rows[0]), at, bits)


def numbers_of(matrix: Any) -> Entries:
    """The same to compute with: every entry is a finite float or a Fraction."""
    entries = entries_of(matrix)
    return entries._replace(at={place: _number(x, place) for place, x in entries.at.items()})


def _number(value: Any, place: tuple[int, int]) -> float | Fraction:
    if not is_rounded(value):
        return value if isinstance(value, Fraction) else Fraction(text_of(value))
    if not isfinite(value):
        raise Error(f"row {place[0] + 1}, column {place[1] + 1} is not finite")
    return float(value)
