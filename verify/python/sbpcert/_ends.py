"""The rows that give a value or a derivative at each end, under names such as Db_left."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from ._entries import Entries, entries_of, is_matrix, numbers_of
from ._errors import Error, blaming

_PARTS = ("R", "Rs", "Db", "Db2", "Db3")
_SIDES = ("left", "right")
END_ROWS = {f"{part}_{side}" for part in _PARTS for side in _SIDES}


def _row(matrix: Entries, index: int) -> dict[int, Any]:
    return {j: x for (i, j), x in matrix.at.items() if i == index}


def _upright(matrix: Entries) -> Entries:
    """A vector or a pair of them as rows, if they were columns."""
    if matrix.columns > 2 or matrix.rows <= matrix.columns:
        return matrix
    at = {(j, i): x for (i, j), x in matrix.at.items()}
    return Entries(matrix.columns, matrix.rows, at, matrix.bits)


def _end_row(part: str, side: int, parts: Mapping[str, Entries]) -> Entries:
    """A square Db has the derivative at each node, so the one at an end is R Db."""
    matrix = parts[part]
    weights = {side * (matrix.rows - 1): 1}
    if part == "Db" and matrix.rows == matrix.columns and "R" in parts:
        weights = _row(parts["R"], 0)
        if side == 1:
            mirrored = {matrix.rows - 1 - i: x for i, x in weights.items()}
            weights = _row(parts["R"], 1) if parts["R"].rows > 1 else mirrored
    at: dict[tuple[int, int], Any] = {}
    for (i, j), x in matrix.at.items():
        if i in weights:
            at[0, j] = at.get((0, j), 0) + weights[i] * x
    return Entries(1, matrix.columns, at)


def end_rows(parts: Mapping[str, Entries]) -> Iterator[tuple[str, Entries]]:
    """The named rows of those parts that have them."""
    for part in _PARTS:
        for side, word in enumerate(_SIDES if part in parts else ()):
            yield f"{part}_{word}", _end_row(part, side, parts)


def _vector(keyword: str, value: object) -> Entries:
    with blaming(f"`{keyword}`"):
        row = _upright(entries_of(value))
        if row.rows != 1:
            raise Error(f"expected a vector, not a matrix of {row.rows} by {row.columns}")
        return row


def _stack(part: str, rows: Mapping[int, Entries]) -> Entries:
    if len(rows) < 2 or rows[0].columns != rows[1].columns:
        raise Error(f"give both `{part}_left` and `{part}_right`, with one length")
    at = {(side, j): x for side, row in rows.items() for (_, j), x in row.at.items()}
    return Entries(2, rows[0].columns, at)


def _require_same(part: str, side: int, row: Entries, options: Mapping[str, Any]) -> None:
    """Only the whole part goes on to the library, so a row that differs would pass unseen."""
    keyword = f"{part}_{_SIDES[side]}"
    parts = {}
    for name in {part, "R" if part == "Db" else part} & set(options):
        if not is_matrix(options[name]):
            raise Error(f"`{keyword}` cannot be compared with the file `{name}`: give only one")
        with blaming(f"`{name}`"):
            parts[name] = _upright(numbers_of(options[name]))
    with blaming(f"`{keyword}`"):
        row = numbers_of(row)
        implied = _end_row(part, side, parts)
        bits = min(matrix.bits for matrix in (row, *parts.values()))
        largest = max((abs(x) for x in row.at.values()), default=0)
        allowed = largest * row.columns / 2 ** (bits - 3)
        places = {*row.at, *implied.at}
        gaps = (abs(row.at.get(place, 0) - implied.at.get(place, 0)) for place in places)
        if row.columns != implied.columns or any(gap > allowed for gap in gaps):
            raise Error(
                f"`{keyword}` is not the {_SIDES[side]} end's row of `{part}`. "
                "Change both, or give only the one that you mean"
            )


def join_end_rows(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options with Db for Db_left and Db_right, and so on."""
    joined = {keyword: value for keyword, value in options.items() if keyword not in END_ROWS}
    for part in _PARTS:
        names = {side: f"{part}_{word}" for side, word in enumerate(_SIDES)}
        rows = {s: _vector(name, options[name]) for s, name in names.items() if name in options}
        if part in options:
            for side, row in rows.items():
                _require_same(part, side, row, joined)
        elif rows:
            joined[part] = _stack(part, rows)
    return joined
