"""An operator in a form that a solver can use: as arrays, or as source code."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, Any

from ._arguments import Imported, Lambda, Names, Nodes, Number, OperatorLike, Values
from ._ends import END_ROWS, end_rows
from ._entries import Entries
from ._errors import Error, blaming, refusal, switch
from ._numbers import Rounded, read_fraction
from ._options import warn
from ._running import run_on
from ._signatures import given, public

if TYPE_CHECKING:
    from typing_extensions import Unpack


_VECTORS = {"x", "xs", *END_ROWS}


def read_matrices(found: Mapping[str, Any]) -> dict[str, Entries]:
    """From the key `matrices` of a result."""
    fraction = cache(read_fraction)
    return {
        name: Entries(
            matrix["rows"],
            matrix["columns"],
            {(i - 1, j - 1): fraction(text) for i, j, text in matrix["entries"]},
        )
        for name, matrix in found.items()
    }


def build(matrix: Entries, exact: bool, sparse: bool = False) -> Any:
    """As lists of Fractions, a CSR matrix, or else a NumPy array."""
    shape = matrix.rows, matrix.columns
    if exact:
        zero = Fraction(0)
        return [[matrix.at.get((i, j), zero) for j in range(shape[1])] for i in range(shape[0])]
    with blaming("the matrices do not fit into doubles"):
        values = [float(x) for x in matrix.at.values()]
    places = [i for i, _ in matrix.at], [j for _, j in matrix.at]
    if sparse:
        import scipy.sparse

        return scipy.sparse.csr_matrix((values, places), shape, dtype=float)
    import numpy

    array = numpy.zeros(shape)
    array[places] = values
    return array


@public(Imported)
def matrices(
    operator: OperatorLike | None = None,
    *,
    nodes: int | None = None,
    lam: Lambda | None = None,
    exact: bool = False,
    sparse: bool = False,
    matrix: str | None = None,
    digits: int | None = None,
    set: Values | None = None,
    wide: bool = False,
    **group: Unpack[Imported],
) -> dict[str, Any]:
    """Gives the operator's matrices on one grid, as NumPy arrays by name.

    "x" is the vector of the nodes, at unit spacing unless `interval` gives the domain. The vectors
    "Db_left" and "Db_right" give d/dx at the two ends, as `Db_left @ u`; use them rather than rows
    of "Db", which may be square. R, Rs, Db2 and Db3 have such vectors too.

    Args:
        operator: As for `check`.
        nodes: The size. By default, enough to show the interior stencil.
        lam: The λ in D2 and M: a positive number, or its values at the nodes. By default, 1.
        exact: Give lists of Fractions. Those that `digits` has cut count as rounded, if they are
            passed back in.
        sparse: Give SciPy's CSR matrices. Vectors stay arrays.
        matrix: Give only the matrix of this name, and no end rows.
        digits: Round to this many digits. By default, an exact table is not rounded, a rounded
            table has 17, and a Gauss operator 40.
        set, wide: As for `check`.
    """
    options = given(locals(), "exact", "sparse")
    exact, sparse = switch("exact", exact), switch("sparse", sparse)
    if exact and sparse:
        raise refusal("SciPy's sparse matrices cannot hold Fractions", "option")
    result = run_on("matrices", options)
    warn(result._own_remarks)
    found = read_matrices(result["matrices"])
    found.update(list(end_rows(found)) if matrix is None else [])
    texts = (text for each in result["matrices"].values() for _, _, text in each["entries"])
    if exact and any("." in text or "e" in text for text in texts):
        for entries in found.values():
            entries.at.update({place: Rounded(x) for place, x in entries.at.items()})
    return {
        name: build(entries, exact)[0] if name in _VECTORS else build(entries, exact, sparse)
        for name, entries in found.items()
    }


@public(Imported)
def export(
    operator: OperatorLike | None = None,
    format: str | None = None,
    *,
    nodes: Nodes | None = None,
    lam: Lambda | None = None,
    tolerance: Number | None = None,
    require: Names | None = None,
    set: Values | None = None,
    wide: bool = False,
    **group: Unpack[Imported],
) -> str:
    """Checks the operator, and gives it as source code for any number of nodes.

    The code has no dependencies, and its header says what was proved. `name` names its module. An
    operator that is refuted or undecided is not exported: that raises Error with the reason.

    Args:
        operator: As for `check`.
        format: "c", "fortran", "python", "julia", "matlab" or "latex". It is required.
        nodes: Prove and allow only this size, or "N+" for every size from N up.
        lam: 1 proves and allows only a constant λ.
        tolerance, require, set, wide: As for `check`.
    """
    options = given(locals(), "format")
    if format is None:
        raise refusal('export needs a `format`, such as "c" or "python"', "option", TypeError)
    result = run_on("export", options)
    if not result.holds:
        raise Error(result.reason.rstrip())
    warn(result._own_remarks)
    return result.render(format)
