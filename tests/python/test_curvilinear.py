"""The penalties of docs/proofs/curvilinear.md, on rough coefficients in 2D and 3D."""

from functools import reduce
from typing import Any

import numpy as np
import pytest
import sbpcert


def along(matrix: Any, direction: int, dimensions: int) -> Any:
    eye = np.eye(len(matrix))
    return reduce(np.kron, [matrix if k == direction else eye for k in range(dimensions)])


def block(name: str, a: Any, td: Any, depth: int, corners: bool = True, **options: Any) -> Any:
    """A without SATs, and R, F, TD and the weights of each face, at unit spacing."""
    d = a.shape[1]
    n = round(len(a) ** (1 / d))
    one = sbpcert.matrices(name, nodes=n, **options)
    weights = np.diag(one["H"])
    W = reduce(np.kron, [weights] * d)
    D1 = [along(one["D1"], i, d) for i in range(d)]
    m = np.isin(np.indices([n] * d), (0, n - 1)).sum(axis=0).ravel() if corners else np.ones(n**d)
    laplace, faces = np.zeros((n**d, n**d)), {}
    for i in range(d):
        lines = np.moveaxis(np.arange(n**d).reshape([n] * d), i, -1).reshape(-1, n)
        cross = sum(a[:, i, j, None] * D1[j] for j in range(d) if j != i)
        laplace += D1[i] @ cross
        for k in lines:
            D2 = sbpcert.matrices(name, nodes=n, lam=a[k, i, i], **options)["D2"]
            laplace[np.ix_(k, k)] += D2
        flux = a[:, i, i, None] * along(one["Db"], i, d) + cross
        for outward, inwards in ((-1, lines), (1, lines[:, ::-1])):
            p = inwards[:, 0]
            TD = td(a[p, i, i], a[inwards[:, :depth], i, i].min(axis=1), 1, m[p])
            faces[i, outward] = np.eye(n**d)[p], outward * flux[p], TD, W[p] / weights[0]
    return -W[:, None] * laplace, faces


def add_dirichlet(A: Any, faces: Any) -> Any:
    return A + sum((R.T * TD - F.T) @ (w[:, None] * R) for R, F, TD, w in faces.values())


def least_eigenvalue(A: Any) -> Any:
    assert abs(A - A.T).max() < 1e-10 * abs(A).max()
    scale = abs(np.diag(A)) ** -0.5
    return np.linalg.eigvalsh(A * np.outer(scale, scale))[0]


def two_blocks(name: str, n: int, d: int, corners: bool = True, **options: Any) -> Any:
    source: dict[str, Any] = {}
    exec(sbpcert.penalties(name, nodes=n, **options).render("python"), source)
    prefix = f"sbp_{name.replace('-', '_')}_n{n}_"
    td, depth = source[prefix + "curvilinear_td"], source.get(prefix.upper() + "THETA_NODES", 1)
    random = np.random.default_rng(n + d)
    parts = []
    for _ in range(2):
        root = random.normal(size=(n**d, d, d)) * 10 ** random.uniform(-0.5, 0.5, (n**d, 1, 1))
        a = root @ root.transpose(0, 2, 1) + 0.01 * np.eye(d)
        parts.append(block(name, a, td, depth, corners=corners, **options))
    (Ak, left), (Av, right) = parts
    (Rk, Fk, TDk, w), (Rv, Fv, TDv, _) = left.pop((0, 1)), right.pop((0, -1))
    T1, T2k, T2v, T3k, T3v, _ = source["sbp_weighted_face"](TDk, TDv)
    jump, flux = np.hstack([Rk, -Rv]), np.hstack([T2k[:, None] * Fk, -T2v[:, None] * Fv])
    A = np.block([[add_dirichlet(Ak, left), 0 * Ak], [0 * Av, add_dirichlet(Av, right)]])
    mean = np.hstack([T3k[:, None] * Rk, T3v[:, None] * Rv])
    return A + (jump.T * w * T1 + flux.T * w) @ jump + (mean.T * w) @ np.hstack([Fk, Fv])


@pytest.mark.parametrize(
    ("name", "n", "d", "options"),
    [
        ("m2012-2", 3, 3, {}),
        ("m2012-2", 5, 3, {}),
        ("m2012-4", 12, 2, {}),
        ("mn2004-2", 5, 3, {"wide": True}),
        ("mn2004-4", 9, 2, {"wide": True}),
    ],
)
def test_two_rough_blocks_are_stable(name: str, n: int, d: int, options: Any) -> None:
    assert least_eigenvalue(two_blocks(name, n, d, **options)) > -1e-12


def test_the_corner_factor_is_needed_in_three_dimensions() -> None:
    assert least_eigenvalue(two_blocks("mn2004-2", 5, 3, corners=False, wide=True)) < -1e-3


def skewed_block(name: str, n: int, cross: float, scale: float) -> Any:
    found = sbpcert.penalties(name, nodes=n)["decimals"]
    q, theta = float(found["q"]), float(found["theta_H"])

    def td(_a_nn: Any, _a_min: Any, _h: float, m: Any) -> Any:
        return scale * (2 * q / (1 - cross) + 2 * m * cross**2 / (1 - cross**2) / theta)

    a = np.tile([[1, cross], [cross, 1]], (n * n, 1, 1))
    return add_dirichlet(*block(name, a, td, 1))


def test_constant_cross_terms_need_a_compatible_operator() -> None:
    assert least_eigenvalue(skewed_block("compatible-6", 14, 0.999, 1)) > 0
    assert least_eigenvalue(skewed_block("compatible-8", 16, 0.999, 1)) > 0
    assert least_eigenvalue(skewed_block("longstep-8", 16, 0.999, 1e6)) < -1e-3
