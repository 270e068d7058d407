"""Advection and waves, against dense matrices that follow docs/reference/schemes.md literally."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
import pytest
import sbpcert
import scipy.linalg

NAMES = ["mn2004-4", "ma2013-4", "m2017-3", "m2017-4", "wd2024-4", "msn2004-2", "msn2004-4"]


def transport(elements: list[tuple[str, int, int]], a: int, periodic: bool) -> tuple[Any, Any]:
    blocks, norms = [], []
    for name, nodes, width in elements:
        m = sbpcert.matrices(name, nodes=nodes, interval=(0, width))
        derivative = m.get("D-" if a > 0 else "D+", m["D1"])
        blocks.append(m["H"] @ (a * derivative - abs(a) * m.get("A", 0)))
        norms.append(m["H"])
    A = scipy.linalg.block_diag(*blocks)
    ends = np.cumsum([nodes for _, nodes, _ in elements])
    for inflow in np.r_[0, ends[:-1]] if a > 0 else ends - 1:
        upstream = inflow - np.sign(a)
        A[inflow, inflow] += abs(a)
        if periodic or 0 <= upstream < len(A):
            A[inflow, upstream % len(A)] -= abs(a)
    return scipy.linalg.block_diag(*norms), A


@pytest.mark.parametrize("seed", range(16))
def test_transport_on_a_random_mesh(seed: int, tmp_path: Path) -> None:
    random = np.random.default_rng(seed)
    elements = [
        (str(random.choice(NAMES)), int(random.integers(16, 22)), int(random.integers(1, 5)))
        for _ in range(random.integers(1, 4))
    ]
    a, periodic = (3, -2)[seed % 2], seed % 4 > 1
    mesh = tmp_path / "mesh.csv"
    rows = [f"{name},{nodes},{width},0\n" for name, nodes, width in elements]
    mesh.write_text("operator,nodes,width,lambda\n" + "".join(rows))
    result = sbpcert.stability(
        mesh=mesh, velocity=a, boundary="periodic" if periodic else "dn", time_step=True
    )
    H, A = transport(elements, a, periodic)
    R = scipy.linalg.cholesky(H)
    S = -np.linalg.solve(R.T, A) @ np.linalg.inv(R)
    assert result["verdict"] == "stable"
    assert float(result["growth_rate"]) == pytest.approx(
        np.linalg.eigvalsh(S + S.T)[-1] / 2, abs=1e-9
    )
    assert float(result["spectral_radius"]) == pytest.approx(np.linalg.norm(S, 2), rel=1e-7)
    for method, terms in (("rk3", [1, 1, 2, 6]), ("rk4", [1, 1, 2, 6, 24])):
        Z = float(result["time_step"][method]) * S
        P = sum(np.linalg.matrix_power(Z, k) / factorial for k, factorial in enumerate(terms))
        assert np.linalg.norm(np.linalg.matrix_power(P, 1000), 2) <= 1 + np.sqrt(2)


def test_the_options_are_keywords() -> None:
    assert sbpcert.stability("m2017-4", velocity=-0.5, lam=0)["velocity"] == "-1/2"
    assert "leapfrog" in sbpcert.stability("mn2004-4", wave=True, time_step=True)["time_step"]
    assert sbpcert.stability("mn2004-4", growth=-3)["verdict"] == "unstable"
    m = sbpcert.matrices("m2017-4", nodes=20)
    assert sbpcert.stability(H=m["H"], Dp=m["D+"], Dm=m["D-"], velocity=1, lam=0).holds
    with pytest.raises(sbpcert.Error, match="must be positive"):
        sbpcert.stability("mn2004-4", lam=0)
