"""Db_left, Db_right and their like, out of `matrices` and back in."""

from __future__ import annotations

import math
from typing import Any

import numpy
import pytest
import sbpcert

WHOLE_ROWS = {"R": 0, "Rs": 0, "Db": 1, "Db2": 2, "Db3": 3}
FIXED_WITH_TWO_ROWS = """name = fixed
degree = 1
size = 3
interval = 0 2
[nodes]
0 1 2
[H]
1/2 1 1/2
[D2]
1 -2 1
1 -2 1
1 -2 1
[Db]
-3/2 2 -1/2
1/2 -2 3/2
"""
KINDS = ["mn2004-4", "m2014-4", "lg-1", "lg-4", "lgl-3", "dz2015-hgt-4", "m2017-4", "cell-4"]


@pytest.mark.parametrize("source", [*KINDS, FIXED_WITH_TWO_ROWS])
@pytest.mark.parametrize("form", [{}, {"sparse": True}, {"exact": True}])
def test_an_end_row_gives_its_derivative_at_its_end(source: str, form: dict[str, Any]) -> None:
    found = sbpcert.Operator(source).matrices(interval=(1, 3), **form)
    for part, derivative in WHOLE_ROWS.items():
        x = numpy.array(found.get("xs" if part == "Rs" else "x", []), float)
        degree = min(derivative + 1, 3, len(x) - 1)
        for side, end in (("left", 1), ("right", 3)):
            assert (f"{part}_{side}" in found) == (part in found)
            if part in found:
                row = numpy.array(found[f"{part}_{side}"], float)
                exact = math.perm(degree, derivative) * end ** (degree - derivative)
                assert row @ x**degree == pytest.approx(exact, rel=1e-7)
                assert len(x) < 10 or abs(x[row != 0] - end).max() < 1


@pytest.mark.parametrize("source", [*KINDS, "ddst2007-6", "tests/cases/periodic-parts.sbp"])
@pytest.mark.parametrize("form", [{}, {"sparse": True}, {"exact": True}])
def test_all_that_matrices_returns_goes_back_in(source: str, form: dict[str, Any]) -> None:
    assert sbpcert.check(**sbpcert.matrices(source, interval=(0, 0.7), **form))


@pytest.mark.parametrize("name", ["mn2004-4", "m2014-4", "lg-4", "dz2015-hgt-4"])
def test_end_rows_stand_for_their_part(name: str) -> None:
    found = sbpcert.matrices(name, interval=(0, 0.7))
    rows = {key: found[key] for key in found if key not in ("Q", "M", *WHOLE_ROWS)}
    assert sbpcert.check(**rows)
    rows["Db_left"], rows["Db_right"] = rows["Db_left"].reshape(-1, 1), list(rows["Db_right"])
    assert sbpcert.check(**rows)
    rows["Db_right"][-1] += 1
    assert not sbpcert.check(**rows)


def test_an_end_row_that_differs_from_its_part_is_refused() -> None:
    found = sbpcert.matrices("mn2004-2", nodes=9)
    parts = {name: found[name] for name in ("H", "D2", "Db")}
    assert sbpcert.check(**parts, Db_right=found["Db_right"].astype("float32"))
    for wrong in (found["Db"][1], found["Db_right"] * (1 + 1e-12), found["Db_right"][1:]):
        with pytest.raises(sbpcert.Error, match="not the right end's row of `Db`"):
            sbpcert.check(**parts, Db_right=wrong)
    with pytest.raises(sbpcert.Error, match="give both"):
        sbpcert.check(H=found["H"], D2=found["D2"], Db_left=found["Db_left"])
    with pytest.raises(sbpcert.Error, match="the file `Db`"):
        sbpcert.check(H=found["H"], D2=found["D2"], Db="Db.csv", Db_left=found["Db_left"])
