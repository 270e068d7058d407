"""The commands about operators with free parameters."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ._arguments import Imported, Lambda, Names, Nodes, Number, Numbers, OperatorLike, Values
from ._result import Result
from ._running import run_alone, run_on
from ._signatures import Common, given, public

if TYPE_CHECKING:
    from typing_extensions import Unpack


@public(Common)
def derive(
    *,
    order: int | None = None,
    closure: int | None = None,
    db_width: int | None = None,
    no_d2: bool = False,
    boundary_nodes: Numbers | None = None,
    name: str | None = None,
    **group: Unpack[Common],
) -> Result:
    """Gives all diagonal-norm operators of one shape, as one operator with free parameters.

    The other functions take the result as their operator. It does not hold if no operator of that
    shape has a positive H.

    Args:
        order: The order 2S of the interior stencils. It is required.
        closure: The rows at each end. By default, the fewest that allow a positive H.
        db_width: The nodes of the boundary derivative. By default, S + 2.
        no_d2: Derive only H and Q.
        boundary_nodes: The first nodes, with the boundary at 0. The rest follow at unit spacing.
        name: The name of the operator.
    """
    return run_alone("derive", given(locals()))


@public(Imported)
def parameter_range(
    operator: OperatorLike | None = None,
    *,
    parameter: str | None = None,
    digits: int | None = None,
    set: Values | None = None,
    require: Names | None = None,
    nodes: Nodes | None = None,
    lam: Lambda | None = None,
    tolerance: Number | None = None,
    wide: bool = False,
    **group: Unpack[Imported],
) -> Result:
    """The command `range`: the values of a parameter for which the operator is certified.

    The result's `low` and `high` are the ends of the interval around the present value. They are
    rounded inward, and are None where the interval has no end.

    Args:
        operator: As for `check`.
        parameter: The one that varies. It may be left out if there is only one.
        digits: The significant digits of the ends. By default, 15.
        set, require, nodes, lam, tolerance, wide: As for `check`.
    """
    return run_on("range", given(locals()))


@public(Imported)
def optimize(
    operator: OperatorLike | None = None,
    *,
    nodes: int | None = None,
    floor: Number | None = None,
    error_weight: Number | None = None,
    max_error: Number | None = None,
    require: Names | None = None,
    set: Values | None = None,
    **group: Unpack[Imported],
) -> Result:
    """Seeks the certified member of a family that has the least spectral radius.

    The other functions take the result as their operator, which `name` names.

    Args:
        operator: As for `check`. It must have free parameters.
        nodes: The nodes of the element on which the radius is taken. By default, 48.
        floor: Keep M - floor ΔᵀΔ semidefinite, for the first differences Δ. By default, 1/2.
        error_weight: Minimize the radius plus this multiple of the truncation error.
        max_error: Keep the truncation error below this.
        require: Reported checks to keep too, such as "compatible".
        set: The values of the parameters from which to start.
    """
    return run_on("optimize", given(locals()))
