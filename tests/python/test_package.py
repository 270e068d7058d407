from __future__ import annotations

import copy
import doctest
import json
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path
from typing import Any, Callable

import numpy
import pytest
import sbpcert
import scipy.sparse

PARTS = ("H", "D1", "D2", "Db")
Q_ON_8_NODES = Fraction(538438, 135051)


def solver(**options: Any) -> dict[str, Any]:
    found = sbpcert.matrices("mn2004-4", nodes=24, interval=(0, 0.7), **options)
    return {name: found[name] for name in PARTS}


def test_the_examples_in_the_docstrings() -> None:
    for module in (sbpcert, sbpcert._operator, sbpcert._result):
        outcome = doctest.testmod(module)
        assert outcome.attempted > 0
        assert outcome.failed == 0


CONTAINERS: list[Callable[[Any], Any]] = [
    numpy.asarray,
    numpy.asfortranarray,
    numpy.ndarray.tolist,
    list,
    scipy.sparse.csr_matrix,
    scipy.sparse.dia_matrix,
    scipy.sparse.lil_matrix,
]


@pytest.mark.parametrize("container", CONTAINERS)
def test_each_container_of_doubles_gives_the_exact_operator(container: Any) -> None:
    parts = {name: container(matrix) for name, matrix in solver().items()}
    assert sbpcert.check(**parts)["verdict"] == "certified"
    assert Fraction(sbpcert.penalties(nodes=8, **parts).q) == Q_ON_8_NODES


def test_fractions_go_out_and_come_back() -> None:
    parts = solver(exact=True)
    assert parts["H"][0][0] == Fraction(17, 48) * Fraction(7, 230)
    parts["D1"] = numpy.array(parts["D1"], dtype=object)
    parts["H"] = [row[k] for k, row in enumerate(parts["H"])]
    operator = sbpcert.import_operator(name="mine", **parts)
    assert "17/48" in operator["file"]
    assert "spacing" in operator.remarks
    assert sbpcert.assert_certified(operator, exact=True)["operator"] == "mine"


def test_single_precision_passes() -> None:
    sbpcert.assert_certified(**{name: m.astype(numpy.float32) for name, m in solver().items()})


def test_an_upwind_pair(tmp_path: Path) -> None:
    found = sbpcert.matrices("m2017-4", nodes=24)
    result = sbpcert.assert_certified(H=found["H"], Dp=found["D+"], Dm=found["D-"], exact=True)
    assert "upwind-dissipative" in [check["id"] for check in result["checks"]]
    numpy.save(tmp_path / "H.npy", found["H"])
    assert not sbpcert.check(H=tmp_path / "H.npy", Dp=found["D-"], Dm=found["D+"])


def test_repeated_sparse_entries_are_summed_in_a_copy() -> None:
    parts = solver()
    half = scipy.sparse.coo_matrix(parts["D1"] / 2)
    places = (numpy.tile(half.row, 2), numpy.tile(half.col, 2))
    parts["D1"] = scipy.sparse.coo_matrix((numpy.tile(half.data, 2), places))
    assert sbpcert.check(**parts)
    assert parts["D1"].nnz == 2 * half.nnz


def test_matrices_differentiate() -> None:
    found = sbpcert.matrices("mn2004-6", nodes=30, interval=(-1, 2), sparse=True)
    assert scipy.sparse.issparse(found["D2"])
    assert numpy.allclose(found["D2"] @ found["x"] ** 3, 6 * found["x"])


def test_a_typo_is_refuted_and_repaired() -> None:
    parts = solver()
    parts["D1"][0, 1] *= -1
    parts["D1"][-1, -2] *= -1
    result = sbpcert.check(degree=2, **parts)
    assert not result
    assert result["suspects"][0]["expected"] == "59/34"
    assert sbpcert.check(sbpcert.repair(degree=2, apply_suspects=True, **parts))
    with pytest.raises(sbpcert.Error, match="not proved"):
        result.render("certificate")
    with pytest.raises(sbpcert.Error, match="no operator"):
        sbpcert.check(result)


def test_a_failed_assertion_reads_like_the_report(tmp_path: Path) -> None:
    case = Path("tests/cases/two-typos.sbp").resolve()
    test = tmp_path / "test_mine.py"
    test.write_text(f"import sbpcert\ndef test(): sbpcert.assert_certified({str(case)!r})\n")
    command = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", str(test)]
    outcome = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    assert outcome.returncode == 1
    assert "AssertionError: refuted: " in outcome.stdout
    assert "def assert_holds" not in outcome.stdout
    for line in str(sbpcert.check(case)).splitlines():
        assert line in outcome.stdout


def test_exact_refuses_a_rounded_operator() -> None:
    assert sbpcert.assert_certified("ddst2007-6")["verdict"] == "approximate"
    with pytest.raises(AssertionError, match="rounding"):
        sbpcert.assert_certified("ddst2007-6", exact=True)


def test_lambda_is_a_number_or_nodal_values() -> None:
    one = Fraction(sbpcert.penalties("m2012-2", nodes=5)["q"])
    value: Any
    for value in (2.5, Fraction(5, 2), numpy.float32(2.5), numpy.full(5, 2.5), [[2.5]] * 5):
        assert Fraction(sbpcert.penalties("m2012-2", nodes=5, lam=value)["q"]) == one * 5 / 2
    assert sbpcert.check("m2012-2", lambda_=numpy.arange(1, 6))["lambda"] == "nodal"  # type: ignore[call-arg]


def test_schemes() -> None:
    sbpcert.assert_holds(sbpcert.stability("mn2004-2", elements=3, tight=False))
    with pytest.raises(AssertionError, match="growing mode"):
        sbpcert.assert_holds(sbpcert.stability("mn2004-2", penalty_scale=0.1))
    studies = [sbpcert.converge("mn2004-2", elements=[1, 2], sat=sat) for sat in ("br2", "bo")]
    assert [run["elements"] for run in studies[0]["runs"]] == [1, 2]
    assert sbpcert.render(studies, "svg").count(">BO (") == 2


def test_a_mesh_a_claim_and_a_requirement(tmp_path: Path) -> None:
    mesh = tmp_path / "mesh.csv"
    mesh.write_text("operator,nodes,width\nmn2004-2,5,1/4\nlgl-2,3,3/4\n")
    assert len(sbpcert.penalties(mesh=mesh)["faces"]) == 3
    assert sbpcert.penalties("mn2004-4", claim={"borrowing": 0.2508})
    assert not sbpcert.penalties("mn2004-4", claim={"borrowing": 0.2508560249})
    assert not sbpcert.check("mn2004-6", require=["compatible"])


def test_a_certificate_matches_its_operator(tmp_path: Path) -> None:
    proof = tmp_path / "proof"
    proof.write_text(sbpcert.check("mn2004-2").render("certificate"), encoding="utf-8")
    assert sbpcert.match("mn2004-2", with_=proof)
    assert not sbpcert.match("mn2004-4", with_=proof)


def test_a_family_is_derived_and_optimized() -> None:
    family = sbpcert.derive(order=6)
    assert family["parameters"] == 2
    name = re.findall(r"(\w+)=\S+$", family["file"], re.MULTILINE)[0]
    found = sbpcert.parameter_range(family, parameter=name, nodes=16)
    edge = found["low"] or found["high"]
    assert sbpcert.check(family, nodes=16, set={name: edge})
    try:
        assert sbpcert.check(sbpcert.optimize(family, nodes=16))
    except sbpcert.Error as error:
        if "DSDP" not in str(error):
            raise


def test_results_are_plain_data_too() -> None:
    result = sbpcert.check("lg-2")
    assert json.loads(json.dumps(result)) == copy.deepcopy(result) == result
    assert not hasattr(result, "absent")
    assert "mn2004-4" in [entry["name"] for entry in sbpcert.catalogue()]
    assert "[H]" in sbpcert.show("mn2004-2")["file"]


def test_threads_share_the_library() -> None:
    with ThreadPoolExecutor(2) as pool:
        assert all(pool.map(sbpcert.check, ["mn2004-2", "mn2004-4", "lg-3", "m2012-2"]))


@pytest.mark.parametrize(
    ("operator", "options", "message"),
    [
        ("absent", {}, "no such file"),
        ("mn2004-4\0", {}, "null character"),
        (numpy.eye(3), {}, "give matrices as"),
        ("mn2004-4", {"nodse": 8}, "did you mean `nodes`"),
        ("mn2004-4", {"nodes": 3}, "smallest size"),
        ("mn2004-4", {"nodes": [[8]]}, "takes no matrix"),
        ("mn2004-4", {"H": numpy.eye(8)}, "not both"),
        ("m2012-2", {"lam": [1, 0, 1]}, "value 2 is not positive"),
        (None, {"mesh": "mesh.csv"}, "a mesh takes"),
        (None, {"H": numpy.eye(2, dtype=numpy.float16)}, "half precision"),
        (None, {}, "import needs"),
        (None, {"H": []}, "`H`: a matrix has from 1"),
        (None, {"H": [[1, 2], [3]]}, "differ in length"),
        (None, {"H": numpy.ones((2, 2, 2))}, "not list"),
        (None, {"H": numpy.eye(2) * 1j}, "not complex"),
        (None, {"H": [1, numpy.nan]}, "not finite"),
        (None, {"H": [1, None]}, "not NoneType"),
        (None, {"H": numpy.eye(3), "D1": numpy.ones((3, 4))}, "square"),
    ],
)
def test_bad_input_raises(operator: Any, options: dict[str, Any], message: str) -> None:
    with pytest.raises(sbpcert.Error, match=message):
        sbpcert.check(operator, **options)


def test_pairs_between_two_grids() -> None:
    found = sbpcert.matrices("cell-4", nodes=24, interval=(0, 0.7))
    assert numpy.shape(found["xs"]) == (23,)
    report = sbpcert.check(**found)
    assert (report["verdict"], report["degrees"]["grad"]) == ("certified", 2)
    assert sbpcert.check(**found, div_degree=3)["verdict"] == "refuted"
    found = sbpcert.matrices("mc2010-6", nodes=30)
    assert 1.8022 < float(sbpcert.penalties(**found)["prolong_norm2"]) < 1.8023
