"""The heat equation on a square block of mn2004-4, for the benchmark.

block.py SIDE     writes H.npy and L.npz, for SIDE by SIDE nodes
block.py eigsh    prints the CPU seconds that SciPy takes for the growth rate of those files
"""

import sys
import time
from fractions import Fraction

import numpy as np
import sbpcert
import scipy.sparse as sp
from scipy.sparse.linalg import eigsh


def write(side: int) -> None:
    m = sbpcert.matrices("mn2004-4", nodes=side, interval=(0, 1), sparse=True)
    penalty = float(Fraction(sbpcert.penalties("mn2004-4")["sats"]["br2"]["TD"])) * (side - 1)
    h, ends = m["H"].diagonal(), sp.diags(np.r_[-1, np.zeros(side - 2), 1])
    line = m["D2"] + sp.diags(1 / h) @ (m["Db"].T @ ends - penalty * abs(ends))
    np.save("H.npy", np.kron(h, h))
    sp.save_npz("L.npz", sp.kronsum(line, line, "csr"))


def time_eigsh() -> float:
    """Reading and forming the matrix are not timed."""
    root = np.sqrt(np.load("H.npy"))
    scaled = sp.diags(root) @ sp.load_npz("L.npz") @ sp.diags(1 / root)
    symmetric = ((scaled + scaled.T) / 2).tocsc()
    start = time.process_time()
    eigsh(symmetric, 1, sigma=1.0)
    return time.process_time() - start


if sys.argv[1] == "eigsh":
    print(time_eigsh())
else:
    write(int(sys.argv[1]))
