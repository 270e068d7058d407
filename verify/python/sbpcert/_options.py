"""From keyword arguments to the options of a setup."""

from __future__ import annotations

import inspect
import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from numbers import Rational, Real
from typing import Any

from ._library import Error, call, encode, library, owned, take_string

_NAMES = {"lam": "lambda", "Dp": "D+", "Dm": "D-"}
_LISTS = {"interval", "elements", "sat", "require", "claim", "set", "boundary-nodes"}

Entries = Iterable[tuple[int, int, object]]


def option_name(keyword: str) -> str:
    return _NAMES.get(keyword, keyword.rstrip("_").replace("_", "-"))


def _plain(value: Any) -> Any:
    """Python's own lists and numbers, for those of NumPy or pandas."""
    value = value.to_numpy() if hasattr(value, "to_numpy") else value
    if getattr(value, "dtype", None) == "float16":
        raise Error("half precision has too few digits to tell an operator")
    return value.tolist() if hasattr(value, "tolist") else value


def _is_list(value: object) -> bool:
    return isinstance(value, Sequence) and not isinstance(value, (str, bytes))


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, (str, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, (Real, Decimal)):
        return str(value)
    raise Error(f"expected a real number or text, not {type(value).__name__}")


def _sparse_entries(matrix: Any) -> tuple[int, int, Entries]:
    matrix = matrix.tocoo(copy=True)
    matrix.sum_duplicates()
    rows, columns = (1, *matrix.shape)[-2:]
    return rows, columns, zip(matrix.row.tolist(), matrix.col.tolist(), matrix.data.tolist())


def _dense_entries(matrix: Sequence[Any]) -> tuple[int, int, Entries]:
    rows = [_plain(row) for row in matrix]
    if not any(_is_list(row) for row in rows):
        rows = [rows]
    if not all(_is_list(row) and len(row) == len(rows[0]) for row in rows):
        raise Error("the rows differ in length")
    entries = ((i, j, x) for i, row in enumerate(rows) for j, x in enumerate(row) if x != 0)
    return len(rows), len(rows[0]), entries


def _fill(matrix: int, entries: Entries) -> None:
    for i, j, value in entries:
        if isinstance(value, Real) and not isinstance(value, Rational):
            call("sbp_matrix_set_double", matrix, i, j, float(value))
        else:
            call("sbp_matrix_set_text", matrix, i, j, encode(_text(value)))


def _set_option(setup: int, name: str, value: Any) -> None:
    if isinstance(value, Mapping):
        value = [f"{key}={_text(_plain(item))}" for key, item in value.items()]
    if name in _LISTS and _is_list(value):
        separator = " " if name == "interval" else ","
        value = separator.join(_text(_plain(item)) for item in value)
    if not _is_list(value) and not hasattr(value, "tocoo"):
        call("sbp_setup_set", setup, encode(name), encode(_text(value)))
        return
    rows, columns, entries = _dense_entries(value) if _is_list(value) else _sparse_entries(value)
    with owned("matrix", call("sbp_matrix_from_doubles", rows, columns, None)) as matrix:
        _fill(matrix, entries)
        call("sbp_setup_matrix", setup, encode(name), matrix)


def warn(lines: str) -> None:
    """A warning for each line, at the place where the package was called."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for line in lines.splitlines():
        warnings.warn(line, stacklevel=level)


def _set_options(setup: int, options: Mapping[str, object]) -> None:
    try:
        for keyword, value in options.items():
            if value is not None:
                _set_option(setup, option_name(keyword), _plain(value))
    except Error as error:
        raise Error(str(error) if "`" in str(error) else f"`{keyword}`: {error}") from None


def new_setup(commands: str, options: Mapping[str, object]) -> int:
    """A setup for these commands, such as "import,check", for the caller to free. An option that
    is None is left out. One that none of them reads is an error or a warning."""
    setup = int(library.sbp_setup_new())
    try:
        _set_options(setup, options)
        warn(take_string(call("sbp_setup_ignored", setup, encode(commands))))
    except BaseException:
        library.sbp_setup_free(setup)
        raise
    return setup
