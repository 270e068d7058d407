"""From keyword arguments to the options of a setup."""

from __future__ import annotations

import inspect
import warnings
from array import array
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from ._arrays import is_array, set_array
from ._entries import Entries, entries_of, is_list, is_rounded, plain, text_of
from ._errors import blaming
from ._library import call, encode, library, owned, take_string

_OPTION_OF = {"lam": "lambda", "Dp": "D+", "Dm": "D-", "Qp": "Q+", "Qm": "Q-"}
_OPTION_OF |= {"from_": "from", "with_": "with"}
_KEYWORD_OF = {option: keyword for keyword, option in _OPTION_OF.items()}
_LISTS = {"interval", "elements", "sat", "require", "claim", "set", "boundary-nodes"}


def option_name(keyword: str) -> str:
    """The library's name, for any spelling."""
    return _OPTION_OF.get(keyword, keyword.rstrip("_").replace("_", "-"))


def keyword_of(spelling: str) -> str:
    """The name in the signatures, for any spelling."""
    option = option_name(spelling)
    return _KEYWORD_OF.get(option, option.replace("-", "_"))


class Terms:
    """A matrix as doubles that the library adds up exactly, where several have one place."""

    def __init__(self, rows: int, columns: int, bits: int) -> None:
        self.shape, self.bits = (rows, columns), bits
        self.row_of, self.column_of, self.values = array("l"), array("l"), array("d")

    def add(self, entries: Entries, first_row: int) -> None:
        self.row_of.extend(first_row + i for i, _ in entries.at)
        self.column_of.extend(j for _, j in entries.at)
        self.values.extend(entries.at.values())


def _set_terms(setup: int, name: str, terms: Terms) -> None:
    values, count = terms.values.buffer_info()
    lists = terms.row_of.buffer_info()[0], terms.column_of.buffer_info()[0], values
    call("sbp_setup_entries", setup, encode(name), *terms.shape, count, *lists, terms.bits)


def _set_matrix(setup: int, name: str, entries: Entries) -> None:
    zero = call("sbp_matrix_from_doubles", entries.rows, entries.columns, None)
    with owned("matrix", zero) as matrix:
        for (i, j), value in entries.at.items():
            if is_rounded(value):
                call("sbp_matrix_set_double", matrix, i, j, float(value))
            else:
                call("sbp_matrix_set_text", matrix, i, j, encode(text_of(value)))
        call("sbp_setup_matrix", setup, encode(name), matrix)


def _joined(value: Any, separator: str) -> str:
    value = plain(value)
    return separator.join(text_of(plain(x)) for x in value) if is_list(value) else text_of(value)


def _set_option(setup: int, name: str, value: Any) -> None:
    if isinstance(value, Mapping):
        value = [f"{key}={_joined(item, ':')}" for key, item in value.items()]
    if name in _LISTS and is_list(value):
        value = _joined(value, " " if name == "interval" else ",")
    if isinstance(value, Terms):
        _set_terms(setup, name, value)
    elif is_list(value) or hasattr(value, "tocoo"):
        _set_matrix(setup, name, entries_of(value))
    else:
        call("sbp_setup_set", setup, encode(name), encode(text_of(value)))


def warn(lines: str) -> None:
    """A warning for each line, at the place where the package was called."""
    frame, level = inspect.currentframe(), 1
    while frame and (
        frame.f_globals.get("__package__") == __package__
        or frame.f_globals.get("__name__") == "contextlib"
    ):
        frame, level = frame.f_back, level + 1
    for line in lines.splitlines():
        warnings.warn(line, stacklevel=level)


@contextmanager
def setup_for(
    commands: str, options: Mapping[str, object], large: Collection[str] = ()
) -> Iterator[int]:
    """A setup for these commands, such as "import,check". An option that none of them reads is an
    error or a warning. The `large` options may be arrays of any size."""
    with owned("setup", library.sbp_setup_new()) as setup:
        for keyword, value in options.items():
            with blaming(f"`{keyword}`"):
                if keyword in large and is_array(value):
                    set_array(setup, keyword, value)
                else:
                    _set_option(setup, option_name(keyword), plain(value))
        warn(take_string(call("sbp_setup_ignored", setup, encode(commands))))
        yield setup
