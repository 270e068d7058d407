"""D2 as a function of λ."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, Callable

import numpy
import pytest
import sbpcert

N = 14
SECOND_ORDER = sbpcert.matrices("m2012-2", nodes=N, interval=(0, 0.7))


def solver(name: str, nodes: int, interval: Any = (0, 0.7), **form: Any) -> dict[str, Any]:
    op = sbpcert.Operator(name)
    grid = {"nodes": nodes, "interval": interval, **form}
    found = op.matrices(**grid)
    parts = {name: found[name] for name in ("H", "D1", "Db")}
    return {**parts, "D2": lambda lam: op.matrices(lam=lam, matrix="D2", **grid)["D2"]}


def by_fluxes(mean: Callable[[Any, Any], Any]) -> dict[str, Any]:
    """The second-order operator, with this mean of λ between two nodes."""
    m, steps = SECOND_ORDER, numpy.diff(numpy.eye(N), axis=0)

    def D2(lam: Any) -> Any:
        M = steps.T @ numpy.diag(mean(lam[:-1], lam[1:])) @ steps / m["x"][1]
        right, left = (numpy.outer(m[f"R_{end}"], m[f"Db_{end}"]) for end in ("right", "left"))
        return numpy.linalg.solve(m["H"], lam[-1] * right - lam[0] * left - M)

    return {"H": m["H"], "D1": m["D1"], "D2": D2}


@pytest.mark.parametrize(
    ("name", "nodes", "form"),
    [
        ("m2012-4", 24, {}),
        ("m2012-4", 25, {"sparse": True, "interval": (-300, 1e4)}),
        ("m2012-6", 30, {"sparse": True, "interval": (1, 1.001)}),
    ],
)
def test_a_right_operator_passes_for_every_lambda(name: str, nodes: int, form: Any) -> None:
    result = sbpcert.check(**solver(name, nodes, **form))
    assert result
    assert (result["lambda"], result.nodes) == ("every", sbpcert.check(name).nodes)
    assert result.distance < 1e-12


def test_the_probes_lose_no_digits() -> None:
    assert sbpcert.check(**solver("sp2012-4", 24)).verdict == "certified"


def test_fractions_stay_exact() -> None:
    parts = solver("m2012-4", 24, exact=True)
    of_lambda = parts.pop("D2")

    def D2(lam: Any) -> Any:
        assert all(isinstance(x, Fraction) and x > 0 for x in lam)
        return of_lambda(lam)

    result = sbpcert.check(**parts, D2=D2, rounding="exact")
    assert (result.verdict, result.distance) == ("certified", 0)


def test_a_wrong_index_is_caught() -> None:
    parts = solver("tests/cases/wrong-lambda-index.sbp", 24)
    assert sbpcert.check(**parts | {"D2": parts["D2"](numpy.ones(24))})
    assert sbpcert.check(**parts).verdict == "refuted"


@pytest.mark.parametrize("wrong", [numpy.flip, lambda lam: numpy.roll(lam, 4)])
def test_a_lambda_from_far_away_is_caught(wrong: Any) -> None:
    parts = by_fluxes(lambda a, b: (a + b) / 2)
    right = parts.pop("D2")
    parts["D2"] = lambda lam: right(wrong(lam))
    assert sbpcert.check(**parts).verdict == "refuted"


def test_singles_and_a_reused_array() -> None:
    parts, kept = by_fluxes(lambda a, b: (a + b) / 2), numpy.zeros((N, N), "float32")
    in_doubles = parts.pop("D2")

    def D2(lam: Any) -> Any:
        kept[:] = in_doubles(lam)
        lam[:] = 0
        return kept

    assert sbpcert.check(**parts, D2=D2)


def test_the_verdict_says_what_it_is_about() -> None:
    parts = by_fluxes(lambda a, b: (a + b) / 2)
    result = sbpcert.check(**parts, name="mine")
    assert (result.verdict, result.operator) == ("certified", "mine")
    assert "evidence and not a proof" in result.remarks
    for format in ("text", "markdown", "latex"):
        assert "tested but not proved" in " ".join(result.render(format).split())
    assert "tested but not proved" in sbpcert.Operator(**parts).text
    assert sbpcert.penalties(**parts, nodes=8).theta_M == Fraction(4, 11)


@pytest.mark.parametrize(
    "mean",
    [
        lambda a, b: 2 * a * b / (a + b),
        lambda a, b: numpy.sqrt(a * b),
        numpy.maximum,
        lambda a, b: numpy.maximum((a + b) / 2, 1e-4),
        lambda a, b: (a + b) / 2 + 1e-9,
        lambda a, b: (a + b) / 2 + 1e-9 * abs(a - b),
        lambda a, b: numpy.ones(N - 1),
    ],
)
def test_a_function_that_is_not_linear_is_refused(mean: Any) -> None:
    with pytest.raises(sbpcert.Error, match="not linear in λ.* row .*, column"):
        sbpcert.check(**by_fluxes(mean))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"D2": lambda lam: lam}, "14 by 14, not 1 by 14"),
        ({"D2": lambda lam: numpy.eye(3)}, "14 by 14, not 3 by 3"),
        ({"D2": lambda lam: None}, "not NoneType"),
        ({"D2": lambda lam: "D2.csv"}, "not str"),
        ({"D2": lambda lam: numpy.diag(lam * numpy.inf)}, "not finite"),
        ({"D2": lambda lam: numpy.diag(lam * 1j)}, "not complex"),
        ({"D2": lambda lam: lam[N]}, "14 nodes: index 14"),
        ({"D2": lambda: 0}, "positional argument"),
        ({"H": "H.csv"}, "number of nodes"),
        ({"H": numpy.ones(1000)}, "up to 512 nodes"),
        ({"wide": True}, "does not go with `wide`"),
        ({"D2_lambda": [[1]]}, "does not go with `D2_lambda`"),
    ],
)
def test_a_bad_function_is_an_error(options: dict[str, Any], message: str) -> None:
    parts: dict[str, Any] = {"H": SECOND_ORDER["H"], "D2": numpy.diag, **options}
    with pytest.raises(sbpcert.Error, match=message):
        sbpcert.check(**parts)
