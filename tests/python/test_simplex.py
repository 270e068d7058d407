from __future__ import annotations

import itertools
import math
import xml.etree.ElementTree as ET
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy
import pytest
import sbpcert
import scipy.io

DATA = Path("tests/simplex")


def rule(name: str) -> Any:
    return numpy.loadtxt(DATA / "rules" / f"{name}.csv", delimiter=",")


@pytest.mark.parametrize("name", ["kubatko-lobatto-6", "tri-lgl-q9-n33", "tet-q4-n23"])
def test_the_printed_rule_is_exact_and_at_the_stated_distance(name: str) -> None:
    given = rule(name)
    found = sbpcert.simplex(rule=given, digits=60)
    rows = [[Fraction(text) for text in row] for row in found.rule]
    d, degree = len(rows[0]) - 1, found.degrees["quadrature"]
    for powers in itertools.product(range(degree + 1), repeat=d):
        if sum(powers) <= degree:
            total = sum(
                row[d] * math.prod(((x + 1) / 2) ** a for x, a in zip(row, powers)) for row in rows
            )
            top = 2**d * math.prod(map(math.factorial, powers))
            miss: Any = total - Fraction(top, math.factorial(d + sum(powers)))
            assert abs(miss) < 1e-58
    change = abs(numpy.array(rows) - numpy.vectorize(Fraction)(given))
    distance = float(max(change[:, :d].max(), change[:, d].max() / given[:, d].max()))
    assert distance <= float(found.distance) <= 1.1 * distance


@pytest.mark.parametrize("family", ["diagonal-e", "gamma", "omega"])
def test_the_operator_sums_by_parts_to_all_its_digits(family: str) -> None:
    found = sbpcert.simplex_matrices(rule=rule("hicken-2"), family=family, digits=50, exact=True)
    m = {name: numpy.array(rows) for name, rows in found.items()}
    x, y = m["x"].T
    normal = numpy.repeat([1, -1, 0], len(m["B"]) // 3)
    boundary = m["R"].T @ ((m["B"][:, 0] * normal)[:, None] * m["R"])
    assert abs(m["Qx"] + m["Qx"].T - boundary).max() < 1e-48
    assert abs(m["Qx"] @ (x * x + x * y + y + 1) - m["H"][:, 0] * (2 * x + y)).max() < 1e-48
    assert abs(m["R"] @ (x * y) - m["xf"][:, 0] * m["xf"][:, 1]).max() < 1e-48


def test_an_operator_from_arrays_and_from_files(tmp_path: Path) -> None:
    built = sbpcert.simplex_matrices(rule=rule("tet-q3-n23"))
    parts = {name: built[name] for name in ("x", "H", "Qx", "Qy", "Qz", "xf", "B", "R")}
    assert sbpcert.simplex(**parts).degrees == {"quadrature": 4, "facet": 4, "d1": 2}
    numpy.savez(tmp_path / "op.npz", **parts)
    scipy.io.savemat(tmp_path / "op.mat", parts)
    for path in tmp_path.iterdir():
        try:
            assert float(sbpcert.simplex(from_=path).distance) < 1e-14
        except sbpcert.Error as error:
            if "this build has no" not in str(error):
                raise
    parts["Qz"][3, 7] += 1e-6
    wrong = sbpcert.simplex(**parts)
    assert [(s["section"], s["row"], s["column"]) for s in wrong.suspects] == [("Qz", 4, 8)]
    assert len(ET.fromstring(wrong.render("junit")).findall(".//failure")) == 2
    with pytest.raises(sbpcert.Error, match="sbp-identity failed"):
        sbpcert.simplex_matrices(**parts)


def test_single_precision_is_rounding_and_no_fault() -> None:
    found = sbpcert.simplex(rule=rule("hicken-4").astype("float32"))
    assert found.degrees["d1"] == 4
    assert 1e-9 < float(found.distance) < 1e-6


def test_the_plot_and_the_source() -> None:
    found = sbpcert.simplex(rule=rule("hicken-2"))
    assert len(ET.fromstring(found.render("svg")).findall(".//{*}circle")) == 12
    constants: dict[str, Any] = {}
    exec(found.render("python"), constants)
    assert Fraction(constants["SIMPLEX_TRACE"]) >= Fraction(found.trace)
    assert Fraction(constants["SIMPLEX_FACET1_BR2_TD"][0]) >= Fraction(found.facets[0]["br2"][0][0])
