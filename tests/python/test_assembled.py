"""sbpcert.stability on a solver's own matrices."""

from __future__ import annotations

from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import sbpcert
import scipy.io
import scipy.linalg
import scipy.sparse as sp


def block(penalty: float, nodes: int = 14) -> tuple[Any, Any, Any]:
    """H, L and x for the heat equation on the unit square, with Dirichlet faces."""
    m = sbpcert.matrices("mn2004-4", nodes=nodes, interval=(0, 1), sparse=True)
    h, ends = m["H"].diagonal(), sp.diags(np.r_[-1, np.zeros(nodes - 2), 1])
    line = m["D2"] + sp.diags(1 / h) @ (m["Db"].T @ ends - penalty * (nodes - 1) * abs(ends))
    x = np.c_[np.repeat(m["x"], nodes), np.tile(m["x"], nodes)]
    return np.kron(h, h), sp.kronsum(line, line, "csr"), x


@pytest.mark.parametrize("penalty", [3.0, 4.0])
def test_a_block_agrees_with_dense_eigenvalues(penalty: float) -> None:
    H, L, x = block(penalty)
    product = H[:, None] * L.toarray()
    values = scipy.linalg.eigvalsh((product + product.T) / 2, np.diag(H))
    result = sbpcert.stability(H=H, L=L, x=x, time_step=True)
    assert result.holds == (penalty == 4)
    assert float(result.growth_rate) == pytest.approx(values[-1], rel=1e-8)
    assert values[-1] <= float(result.growth_bound)
    assert 1 <= float(result.spectral_radius) / abs(values).max() <= 1.01
    assert "<svg" in result.render("svg")
    assert "<testcase" in result.render("junit")
    if not result:
        u = np.array(result.mode, dtype=float)
        assert u @ product @ u / (u @ (H * u)) >= float(result.mode_rate) > 0
        assert set(x[result.mode_peak - 1]) <= {0, 1}
        with pytest.raises(AssertionError, match="the growth rate of the energy is at least"):
            sbpcert.assert_holds(result)


def test_every_kind_of_array_and_file_gives_the_same_rate(tmp_path: Path) -> None:
    H, L, _ = block(4, nodes=9)
    scipy.io.mmwrite(tmp_path / "L.mtx", L)
    np.save(tmp_path / "L.npy", np.asfortranarray(L.toarray()))
    np.savetxt(tmp_path / "L.csv", L.toarray(), delimiter=",")
    rate = pytest.approx(float(sbpcert.stability(H=H, L=L).growth_rate), rel=1e-8)
    matrices = [L.asformat(form) for form in ("csc", "coo", "lil", "dok", "bsr")]
    matrices += [L.toarray(), L.todense(), L.toarray().T.copy().T, L.toarray().tolist()]
    for matrix in [*matrices, *tmp_path.iterdir()]:
        assert float(sbpcert.stability(H=H, L=matrix).growth_rate) == rate
    for norm in (sp.diags(H), np.diag(H), H[:, None], list(H)):
        assert float(sbpcert.stability(H=norm, L=L).growth_rate) == rate


def test_integers_and_fractions_are_exact_and_singles_are_rounded() -> None:
    L = np.array([[-2, 2], [1, -1]])
    assert sbpcert.stability(H=np.array([1, 2]), L=sp.csr_matrix(L)).growth_bound == "0"
    assert sbpcert.stability(H=[Fraction(1, 3), Fraction(2, 3)], L=L).growth_bound == "0"
    assert not sbpcert.stability(H=[1, 1], L=np.array([[-(2**60), 2**60 + 1], [2**60, -(2**60)]]))
    H, L, _ = block(4)
    assert sbpcert.stability(H=H.astype("float32"), L=L.astype("float32"), wave=True)


def test_a_file_is_a_scheme_if_it_has_l_and_else_an_operator(tmp_path: Path) -> None:
    H, L, x = block(3, nodes=9)
    operator = sbpcert.matrices("mn2004-2", nodes=12)
    np.savez(tmp_path / "scheme.npz", H=H, L=L.toarray(), x=x)
    np.savez(tmp_path / "operator.npz", L=1.0, **{k: operator[k] for k in ("H", "D1", "D2", "Db")})
    try:
        assert len(sbpcert.stability(from_=tmp_path / "scheme.npz").mode_peak_x) == 2
    except sbpcert.Error as error:
        if "libzip" not in str(error):
            raise
        pytest.skip(str(error))
    assert sbpcert.stability(from_=tmp_path / "operator.npz").elements == 2
    assert sbpcert.stability(from_=tmp_path / "operator.npz", elements=3).elements == 3


def test_bad_input_is_an_error() -> None:
    H, L = np.ones(2), -np.eye(2)
    cases: list[tuple[str, dict[str, Any]]] = [
        ("NaN", {"H": H, "L": L * np.nan}),
        ("real number", {"H": H, "L": L * 1j}),
        ("3 dimensions", {"H": H, "L": np.ones((2, 2, 2))}),
        ("needs both", {"L": L}),
        ("`TD` is for", {"H": H, "L": L, "TD": 1}),
        ("`D1`", {"H": H, "L": L, "D1": L}),
        ("`velocity` is for", {"H": H, "L": L, "velocity": 1}),
        ("`L` is for", {"operator": "mn2004-2", "L": L}),
    ]
    for message, options in cases:
        with pytest.raises(sbpcert.Error, match=message):
            sbpcert.stability(**options)
    with pytest.raises(sbpcert.Error, match="`L`"):
        sbpcert.check("mn2004-2", L=L)  # type: ignore[call-arg]
