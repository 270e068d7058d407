"""The commands about schemes: their penalties, their stability and their convergence."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ._arguments import (
    Imported,
    Lambda,
    Matrix,
    Names,
    Nodes,
    Number,
    Numbers,
    OperatorLike,
    Path,
    Values,
)
from ._errors import Error, refusal
from ._options import option_name
from ._result import Result
from ._running import FOR_IMPORT, run_alone, run_on
from ._signatures import given, public

if TYPE_CHECKING:
    from typing_extensions import Unpack


@public(Imported)
def penalties(
    operator: OperatorLike | None = None,
    *,
    mesh: Path | None = None,
    nodes: Nodes | None = None,
    lam: Lambda | None = None,
    sat: Names | None = None,
    alpha: Number | None = None,
    tight: bool = False,
    claim: Values | None = None,
    local_nodes: int | None = None,
    boundary: str | None = None,
    digits: int | None = None,
    tolerance: Number | None = None,
    set: Values | None = None,
    wide: bool = False,
    **group: Unpack[Imported],
) -> Result:
    """Gives SAT penalties that are proved safe, at unit spacing.

    The result has `q`, `borrowing` and `TD`, and the coefficients of each SAT, such as
    `sats["br2"].T1`. For several sizes, each is a bound that is safe on all of them.

    Args:
        operator: As for `check`.
        mesh: A table of elements, in place of `operator`. The result then has `faces`.
        nodes: One size, or "N+" for every size from N up. By default, every size.
        lam: A positive λ, or its values at the nodes. By default, 1.
        sat: Any of "br2", "ldg", "bo", "cng" and "weighted".
        alpha: The weight of an element's right end, between 0 and 1. By default, 1/2.
        tight: Give the sharp penalties, about half of Worku and Zingg's.
        claim: Your own constants to test, as {"borrowing": 0.25}. The names are q, borrowing,
            theta_H, theta_M, theta_R, borrowing_d2 and borrowing_d3.
        local_nodes: The nodes at an end from which theta_M and theta_R borrow.
        boundary: "periodic" makes the ends of a mesh an interface too.
        digits: The digits of the decimals in text, Markdown and LaTeX. By default, 15.
        tolerance, set, wide: As for `check`.
    """
    return run_on("penalties", given(locals()))


_OF_A_SCHEME = {"H", "L", "x", "from_", "wave", "growth", "time_step", "colour"}


def _judge_scheme(options: dict[str, Any]) -> Result:
    return run_alone("stability", options, large=("H", "L", "x"))


def _stability(options: dict[str, Any]) -> Result:
    if "operator" not in options and "L" in options:
        parts = (FOR_IMPORT - _OF_A_SCHEME).intersection(options)
        if parts:
            part = option_name(min(parts))
            raise refusal(f"`{part}` is for an operator, so it does not go with `L`", "option")
        return _judge_scheme(options)
    if "from_" in options and all(k in _OF_A_SCHEME or v is False for k, v in options.items()):
        try:
            return _judge_scheme(options)
        except Error as error:
            if "the file has no matrix" not in str(error):
                raise
    return run_on("stability", options)


@public(Imported)
def stability(
    operator: OperatorLike | None = None,
    *,
    mesh: Path | None = None,
    L: Matrix | None = None,
    nodes: int | None = None,
    elements: int | None = None,
    lam: Lambda | None = None,
    wave: bool = False,
    velocity: Number | None = None,
    growth: Number | None = None,
    time_step: bool = False,
    sat: Names | None = None,
    compare: bool = False,
    boundary: str | None = None,
    alpha: Number | None = None,
    tight: bool = False,
    penalty_scale: Number | None = None,
    T1: Number | None = None,
    T2: Number | None = None,
    T2k: Number | None = None,
    T2v: Number | None = None,
    T3: Number | None = None,
    T3k: Number | None = None,
    T3v: Number | None = None,
    T4: Number | None = None,
    TD: Number | None = None,
    margin: bool = False,
    precision: int | None = None,
    tolerance: Number | None = None,
    set: Values | None = None,
    wide: bool = False,
    **group: Unpack[Imported],
) -> Result:
    """Proves a scheme for u_t = (λ u_x)_x energy stable, or shows a mode that grows.

    The result has the `verdict`, an estimate `growth_rate` of the least μ with
    d/dt ‖u‖² ≤ 2μ ‖u‖², and a proved upper bound `growth_bound` on it. For several SATs, it has
    the worst verdict, and `schemes` lists the keys of each.

    Args:
        operator: As for `check`. The scheme has equal elements on [0, 1].
        mesh: A table of elements, in place of `operator`.
        L: A solver's own scheme du/dt = L u, in place of `operator`. It is judged in the norm `H`,
            and `x` may give the coordinates of its unknowns. A file `from_` may hold all three.
        nodes: The nodes of an element. By default, the smallest size.
        elements: Their number, 2 by default; or the parts into which each of a mesh is split.
        lam: A constant λ, or its values on one element or on all. By default, 1.
        wave: The equation is u_tt = (λ u_x)_x, or u_tt = L u.
        velocity: The A of u_t + A u_x = (λ u_x)_x. Then λ may be 0.
        growth: The rate that is allowed. By default, 0; for a rounded L, 1e-10 of its norm.
        time_step: Also prove a bound `spectral_radius`, and the steps `time_step` that it allows.
        sat: "br2" (the default), "ldg", "bo", "cng" or "weighted", or a list of them.
        compare: Take all the SATs.
        boundary: "dd", "dn" (the default), "nd" or "nn" for Dirichlet and Neumann; or "periodic".
        alpha, tight: As for `penalties`.
        penalty_scale: A factor for T1 and TD.
        T1, T4: Your own penalties on the jumps of u and of the flux, in the units of `penalties`.
        T2k, T2v, T3k, T3v: Your own T2 and T3 on the left (k) and the right (v) of an interface.
        T2, T3: The same on both sides.
        TD: Your own Dirichlet penalty.
        margin: Find `least_stable_scale` even for a large scheme.
        precision: The bits of the growth rate. By default, 256.
        tolerance, set, wide: As for `check`.
    """
    return _stability(given(locals()))


@public(Imported)
def converge(
    operator: OperatorLike | None = None,
    *,
    mesh: Path | None = None,
    nodes: int | None = None,
    elements: int | Numbers | None = None,
    problem: str | None = None,
    sat: Names | None = None,
    boundary: str | None = None,
    alpha: Number | None = None,
    tight: bool = False,
    penalty_scale: Number | None = None,
    precision: int | None = None,
    title: str | None = None,
    label: str | None = None,
    tolerance: Number | None = None,
    set: Values | None = None,
    wide: bool = False,
    **group: Unpack[Imported],
) -> Result:
    """Solves a Poisson problem on a series of meshes.

    Each of the result's `runs` has the errors of the solution and of a functional, and their rates.

    Args:
        operator: As for `check`.
        mesh: A table of elements, in place of `operator`.
        nodes: The nodes of an element. By default 5p + 5, for an operator of degree p.
        elements: The number of elements in each run, as [1, 2, 4].
        problem: "paper" for Worku and Zingg's (the default), or "variable" for λ = 2 + sin 3x.
        sat: One of "br2" (the default), "ldg", "bo", "cng" and "weighted".
        boundary: Only "dn": the problem has a Dirichlet and a Neumann end.
        alpha, tight: As for `penalties`.
        penalty_scale: A factor for T1 and TD.
        precision: The bits of the arithmetic. By default, 256.
        title, label: In a figure, the title of this result's panel and the label of its line.
        tolerance, set, wide: As for `check`.
    """
    return run_on("converge", given(locals()))
