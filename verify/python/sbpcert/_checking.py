"""The commands about an operator itself."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ._arguments import Imported, Lambda, Names, Nodes, Number, OperatorLike, Path, Values
from ._errors import switch
from ._options import setup_for
from ._result import Result, json_lines, require_result
from ._running import handle_of, run_import, run_on
from ._signatures import Common, given, public

if TYPE_CHECKING:
    from typing_extensions import Unpack


@public(Imported)
def check(
    operator: OperatorLike | None = None,
    *,
    nodes: Nodes | None = None,
    lam: Lambda | None = None,
    tolerance: Number | None = None,
    require: Names | None = None,
    set: Values | None = None,
    wide: bool = False,
    **group: Unpack[Imported],
) -> Result:
    """Proves the operator right, or shows what is wrong.

    The result has the `verdict`, the `checks`, the measured `degrees`, and `suspects` for a typo.

    Args:
        operator: An Operator, a catalogue name, a path, or a result that made an operator.
        nodes: One size, or "N+" for every size from N up. By default, every size.
        lam: A positive λ, or its values at the nodes. By default, every positive λ.
        tolerance: By how much the identities may miss. 0 refutes what is only approximate.
        require: Reported checks, such as "compatible", that shall decide the verdict.
        set: Values of free parameters, as {"a": 490}, or as {"a": (480, 500)} for all between.
        wide: Check the wide stencil D1 Λ D1 as the second derivative.
    """
    return run_on("check", given(locals()))


@public(Imported)
def repair(
    operator: OperatorLike | None = None,
    *,
    apply_suspects: bool = False,
    tolerance: Number | None = None,
    lam: Lambda | None = None,
    nodes: Nodes | None = None,
    set: Values | None = None,
    wide: bool = False,
    **group: Unpack[Imported],
) -> Result:
    """Finds an exact operator for a rounded or a mistyped one.

    Its file is the key `file`, and the other functions take the result as their operator.

    Args:
        operator: As for `check`.
        apply_suspects: First undo the fault that `check` names.
        tolerance: The miss that rounding explains. By default, that of the operator's file.
        lam: 1 gives the operator for a constant coefficient alone.
        nodes: As for `check`.
        set: Values of free parameters, as {"a": 490}.
        wide: Repair D1 alone, as the wide stencil D1 Λ D1.
    """
    return run_on("repair", given(locals()))


@public(Imported)
def show(
    operator: OperatorLike | None = None,
    *,
    set: Values | None = None,
    wide: bool = False,
    **group: Unpack[Imported],
) -> Result:
    """Gives the operator's file, as the key `file`. The result holds if `check` passes.

    Args:
        operator: As for `check`.
        set: Values to put in for free parameters, as {"a": 490}.
        wide: Show the wide stencil D1 Λ D1.
    """
    return run_on("show", given(locals()))


@public(Imported)
def match(
    operator: OperatorLike | None = None,
    *,
    with_: Path | None = None,
    tolerance: Number | None = None,
    set: Values | None = None,
    wide: bool = False,
    **group: Unpack[Imported],
) -> Result:
    """Tells whether a certificate is about this operator. sbpcert-recheck verifies its proof.

    Args:
        operator: As for `check`.
        with_: The file of the certificate.
        tolerance: The one that `check` was given. By default, that of the operator's file.
        set: Values of free parameters, as {"a": 490}.
        wide: Compare with the wide stencil D1 Λ D1.
    """
    return run_on("match", given(locals()))


@public(Imported)
def import_operator(*, wide: bool = False, **group: Unpack[Imported]) -> Result:
    """Finds the operator behind a solver's matrices.

    Its file is the key `file`, and `remarks` says what was inferred. The result holds if `check`
    passes, and the other functions take it as their operator.

    Args:
        wide: Take D1 Λ D1 as the second derivative. By default, there is none unless D2 is given.
    """
    return run_import(given(locals()))


@public(Common)
def catalogue(
    *, kind: str | None = None, order: int | None = None, **group: Unpack[Common]
) -> list[dict[str, Any]]:
    """Lists the published operators, each with its `name`, `kind`, `order`, `source` and more.

    Args:
        kind: Only those of one kind: "first", "second", "variable", "upwind", "dissipation",
            "higher", "staggered", "interpolation", "periodic" or "gauss".
        order: Only those whose interior stencil has this order.
    """
    with setup_for("list", given(locals())) as setup:
        return json_lines(handle_of("list", setup))


@public()
def assert_holds(result: Result) -> Result:
    """Fails a test, with the program's report, unless the result's claim holds.

    Args:
        result: That of any command. An operator that was only imported or shown is checked.
    """
    __tracebackhide__ = True
    judgement = require_result(result)._judgement
    if not judgement.holds:
        headline = judgement.reason.partition("\n")[0]
        raise AssertionError(f"{headline}\n\n{judgement}")
    return result


@public(Imported)
def assert_certified(
    operator: OperatorLike | None = None,
    *,
    exact: bool = False,
    nodes: Nodes | None = None,
    lam: Lambda | None = None,
    tolerance: Number | None = None,
    require: Names | None = None,
    set: Values | None = None,
    wide: bool = False,
    **group: Unpack[Imported],
) -> Result:
    """Fails a test, with the report of `check`, unless the operator passes.

    Args:
        exact: Also fail if the operator passes only to within its rounding.
        operator, nodes, lam, tolerance, require, set, wide: As for `check`.
    """
    options = given(locals(), "exact")
    __tracebackhide__ = True
    result = assert_holds(run_on("check", options))
    if switch("exact", exact) and result["verdict"] != "certified":
        raise AssertionError(f"the operator holds only to within its rounding\n\n{result}")
    return result
