"""D2 as a function of λ: the probes that give its blocks, and those that test its linearity.

A linear D2(λ) is Σ λ_k B_k. Each block B_k has a probe of its own, so nothing is assumed about how
far the λ at a node reaches. Nothing here proves anything: the library judges the blocks.
"""

from __future__ import annotations

import random
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, Callable

from ._entries import Entries, entries_of, is_matrix, is_rounded, numbers_of
from ._errors import Error, blaming, refusal
from ._options import Terms

SOURCE = "probes of a function for D2, whose linearity in λ is tested but not proved"

_MOST_NODES = 512
# A solver may divide by λ, so a probe is positive: 1, and this much more at one node. That node's
# block then outweighs the others, and subtracting them costs it no digits.
_SPIKE = 1024
# The powers of two between which the random λ of each test lie.
_TESTS = ((-1, 1), (-1, 1), (-10, 10), (-22, -20), (20, 22))

Probe = Callable[[Sequence[Fraction]], Entries]


def _size(options: Mapping[str, Any]) -> int:
    for name in ("H", "D1", "Q", "Dp", "Dm", "x"):
        if is_matrix(options.get(name)):
            with blaming(f"`{name}`"):
                matrix = entries_of(options[name])
            return max(matrix.rows, matrix.columns)
    raise Error("a function for `D2` needs `H`, `D1` or `x` as an array, for the number of nodes")


def _nodal(lam: Sequence[Fraction], exact: bool) -> Any:
    values = [x if exact else float(x) for x in lam]
    try:
        import numpy
    except ImportError:
        return values
    return numpy.array(values)


def _prober(function: Callable[[Any], object], exact: bool) -> Probe:
    def probe(lam: Sequence[Fraction]) -> Entries:
        n = len(lam)
        with blaming(f"`D2`, called with the values of λ at the {n} nodes"):
            D2 = numbers_of(function(_nodal(lam, exact)))
            if (D2.rows, D2.columns) != (n, n):
                raise Error(f"expected a matrix of {n} by {n}, not {D2.rows} by {D2.columns}")
        return D2

    return probe


def _combination(weights: Sequence[Any], matrices: Sequence[Entries]) -> Entries:
    at: dict[tuple[int, int], Any] = {}
    for weight, matrix in zip(weights, matrices):
        for place, x in matrix.at.items():
            at[place] = at.get(place, 0) + weight * x
    return matrices[0]._replace(at={place: x for place, x in at.items() if x != 0})


def _block(probe: Probe, constant: Entries, node: int) -> Entries:
    spiked = probe([Fraction(1 + _SPIKE * (k == node)) for k in range(constant.rows)])
    difference = _combination([1, -1], [spiked, constant])
    return _combination([Fraction(1, _SPIKE)], [difference])


def _test_linearity(probe: Probe, constant: Entries, blocks: Sequence[Entries]) -> None:
    n = constant.rows
    largest = [0.0] * n
    for matrix in (constant, *blocks):
        for (i, _), x in matrix.at.items():
            largest[i] = max(largest[i], abs(float(x)))
    stream = random.Random(0)
    for low, high in _TESTS:
        # Short in binary, so that singles hold them exactly.
        lam = [stream.randint(64, 127) * 2.0 ** (stream.randint(low, high) - 6) for _ in range(n)]
        found, linear = probe([Fraction(x) for x in lam]), _combination(lam, blocks)
        rounding = 16 * n * max(lam) / 2**constant.bits
        for (i, j), miss in sorted(_combination([1, -1], [found, linear]).at.items()):
            if abs(miss) > rounding * largest[i]:
                raise Error(
                    "`D2` is not linear in λ, as with harmonic or geometric means of λ, so no "
                    "verdict can cover every λ. For a random λ between "
                    f"{min(lam):.3g} and {max(lam):.3g}, row {i + 1}, column {j + 1} is "
                    f"{float(found.at.get((i, j), 0)):.15g}, but the probes of single nodes add "
                    f"up to {float(linear.at.get((i, j), 0)):.15g}. To judge a constant λ, give "
                    "the matrix for λ = 1"
                )


def _stack(constant: Entries, blocks: Sequence[Entries]) -> Entries | Terms:
    """The option D2-lambda: D2 for a λ that is 2 at one node, for each node in turn."""
    n = constant.rows
    if any(is_rounded(x) for matrix in (constant, *blocks) for x in matrix.at.values()):
        terms = Terms(n * n, n, constant.bits)
        for node, block in enumerate(blocks):
            terms.add(constant, node * n)
            terms.add(block, node * n)
        return terms
    sums = [_combination([1, 1], [constant, block]).at for block in blocks]
    at = {(node * n + i, j): x for node in range(n) for (i, j), x in sums[node].items()}
    return Entries(n * n, n, at)


def probe_d2(options: Mapping[str, Any]) -> tuple[dict[str, Any], str]:
    """The options with matrices in place of the function D2, and a remark on the probes."""
    for other in ("D2_lambda", "wide"):
        if options.get(other, False) is not False:
            raise refusal(f"a function for `D2` does not go with `{other}`", "option")
    n = _size(options)
    if n > _MOST_NODES:
        raise refusal(
            f"a function for `D2` is probed on up to {_MOST_NODES} nodes, not {n}. A grid that "
            "shows a few interior rows gives a verdict for every size",
            "limit",
        )
    probe = _prober(options["D2"], exact=str(options.get("rounding")) == "exact")
    constant = probe([Fraction(1)] * n)
    blocks = [_block(probe, constant, node) for node in range(n)]
    with blaming("`D2`"):
        _test_linearity(probe, constant, blocks)
    remark = (
        f"D2 is a function, which was probed at each of the {n} nodes. On {len(_TESTS)} random λ "
        "it is linear to the rounding, which is evidence and not a proof. The verdict is about "
        "the linear D2 that the probes define\n"
    )
    return {**options, "D2": constant, "D2_lambda": _stack(constant, blocks)}, remark
