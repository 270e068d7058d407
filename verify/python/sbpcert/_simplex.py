"""Rules and operators on triangles and tetrahedra."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ._arguments import Matrix, Number, Path
from ._errors import Error, refusal, switch
from ._matrices import build, read_matrices
from ._result import Result
from ._running import run_alone
from ._signatures import Common, given, public

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Element(Common, total=False):
    """
    rule: A quadrature rule, with a node to a row and its weight last. This and each other table
        is an array, nested lists or a path.
    x, H: In place of a rule, the nodes and the weights of your own operator.
    Qx, Qy, Qz: H times its derivative along each axis.
    xf, B, R: The nodes of its facets, their weights, and the extrapolation to them. The facets
        stand one under the other, and facet k is opposite vertex k.
    from_: A file whose variables have these names, or a folder of such CSV files.
    vertices: A vertex to a row. By default, those of the unit or the biunit simplex.
    degree: The degree to which the operator is claimed to be exact. By default it is measured.
    family: The operator to build on a rule: "diagonal-e", "gamma" or "omega".
    rounding: "exact", "single", "double", or a format such as "%.12f".
    tolerance: How far an entry may be off, relative to the largest.
    digits: The digits of the exact rule and of its matrices.
    """

    rule: Matrix | None
    x: Matrix | None
    H: Matrix | None
    Qx: Matrix | None
    Qy: Matrix | None
    Qz: Matrix | None
    xf: Matrix | None
    B: Matrix | None
    R: Matrix | None
    from_: Path | None
    vertices: Matrix | None
    degree: int | None
    family: str | None
    rounding: str | None
    tolerance: Number | None
    digits: int | None


_TABLES = ("rule", "vertices", "x", "H", "Qx", "Qy", "Qz", "xf", "B", "R")


@public(Element)
def simplex(*, matrices: bool = False, **group: Unpack[Element]) -> Result:
    """Proves that an exact rule or operator lies near the given one, and gives its penalties.

    Args:
        matrices: Add the exact operator to the result, as the key `matrices`.
    """
    return run_alone("simplex", given(locals()), _TABLES)


@public(Element)
def simplex_matrices(*, exact: bool = False, **group: Unpack[Element]) -> dict[str, Any]:
    """Gives the operator that `simplex` proves, its `rule`, and the BR2 penalties `TD1` and so on.

    They are NumPy arrays by name. It raises Error if the claim of `simplex` does not hold.

    Args:
        exact: Give lists of Fractions.
    """
    exact = switch("exact", exact)
    if "matrices" in group:
        raise refusal("`matrices` is for `simplex`: this always gives them", "option", TypeError)
    result = run_alone("simplex", {**group, "matrices": True}, _TABLES)
    if not result.holds:
        raise Error(result.reason.rstrip())
    return {name: build(found, exact) for name, found in read_matrices(result["matrices"]).items()}
