"""The class Operator."""

from __future__ import annotations

import copy
import pickle
from fractions import Fraction
from pathlib import Path
from typing import Any

import pytest
import sbpcert
from sbpcert import Operator


def test_each_source_gives_the_same_operator(tmp_path: Path) -> None:
    op = Operator("mn2004-4")
    op.save(tmp_path / "saved.sbp")
    sources: list[Any] = [
        op,
        op.text,
        tmp_path / "saved.sbp",
        "data/mn2004-4.sbp",
        sbpcert.show(op),
    ]
    others = [Operator.from_text(str(op)), pickle.loads(pickle.dumps(op)), copy.deepcopy(op)]
    assert {*map(Operator, sources), *others} == {op}
    assert op != Operator("mn2004-2")
    assert (op.name, op.smallest_size) == ("mn2004-4", 8)
    assert pickle.loads(pickle.dumps(Operator("lg-3"))).check().verdict == "certified"


def test_methods_and_functions_agree() -> None:
    op = Operator("mn2004-4")
    assert op.check(nodes=9) == sbpcert.check(op, nodes=9) == sbpcert.check("mn2004-4", nodes=9)
    assert op.penalties(nodes=8).q == Fraction(538438, 135051)
    assert op.stability(elements=3).elements == 3
    assert len(op.converge(elements=[1, 2]).runs) == 2
    assert op.matrices(nodes=9, interval=(0, 2))["x"][-1] == 2
    assert op.wide().check().stencil == "wide"
    assert op.assert_certified(exact=True)
    with pytest.raises(sbpcert.Error, match="not both"):
        op.check(H=[1, 1])


def test_an_operator_from_matrices_keeps_its_remarks() -> None:
    found = sbpcert.matrices("mn2004-2", nodes=12, interval=(0, 1))
    op = Operator.from_matrices(H=found["H"], D1=found["D1"], name="mine", wide=True)
    assert (op.name, op.check().stencil) == ("mine", "wide")
    assert "spacing" in op.remarks
    assert op.check().remarks.startswith(op.remarks)


def test_a_table_is_a_path_or_a_text() -> None:
    path = Path("tests/cases/appendix.tex")
    op = Operator.from_table(path, 4, name="paper")
    assert op == Operator.from_table(path.read_text(), order=4, name="paper")
    assert (op.matrices(nodes=9)["D1"] == sbpcert.matrices("mn2004-4", nodes=9)["D1"]).all()
    with pytest.raises(sbpcert.Error, match="^<text>:1"):
        Operator.from_table("q_{1,2} = 1/0", 4)
    found = op.matrices()
    with pytest.warns(UserWarning, match="ignores `order`"):
        assert sbpcert.check(**found, order=4)


def test_an_export_applies_the_matrices() -> None:
    op = Operator("m2012-4")
    module: dict[str, Any] = {}
    exec(op.export("python"), module)
    u, lam = [k**3 % 7 for k in range(20)], range(1, 21)
    found = op.matrices(nodes=20, interval=(0, 9.5), lam=lam)
    assert list(module["apply_d2"](u, 0.5, lam)) == pytest.approx(list(found["D2"] @ u))
    assert module["apply_db"](u, 0.5) == pytest.approx(
        (found["Db_left"] @ u, found["Db_right"] @ u)
    )
    assert "mine_apply_d1" in sbpcert.export("mn2004-2", "c", name="mine")
    with pytest.raises(sbpcert.Error, match="(?s)refuted.*not exported"):
        sbpcert.export("tests/cases/two-typos.sbp", "c")


def test_a_repair_is_an_operator() -> None:
    wrong = Operator("tests/cases/two-typos.sbp")
    assert not wrong.check()
    assert wrong.repair(apply_suspects=True).check()
    with pytest.raises(sbpcert.Error, match="no operator\n."):
        wrong.repair()
    assert Operator("ddst2007-6").repair().check().verdict == "certified"


def test_a_family_and_its_members() -> None:
    family = Operator("tests/cases/free-parameter.sbp")
    assert 481 < family.parameter_range(nodes=30).low < 482
    assert family.check(nodes=30, set={"alpha": (482, 500)})
    assert not family.with_values({"alpha": 480}).check(nodes=30)


def test_a_failed_save_leaves_the_file(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    def fail(*paths: str) -> None:
        raise OSError(28, "No space left on device")

    op, path, link = Operator("mn2004-2"), tmp_path / "kept.sbp", tmp_path / "link.sbp"
    path.write_text("kept")
    path.chmod(0o640)
    link.symlink_to(path)
    with monkeypatch.context() as patch:
        patch.setattr("os.replace", fail)
        with pytest.raises(sbpcert.Error, match="No space"):
            op.save(path)
    assert (path.read_text(), len(list(tmp_path.iterdir()))) == ("kept", 2)
    op.save(link)
    assert (Operator(path), path.stat().st_mode & 0o777, link.is_symlink()) == (op, 0o640, True)
