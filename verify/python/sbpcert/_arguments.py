"""The types of arguments, and the group of them that gives a solver's matrices."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Any, Callable, Protocol, SupportsFloat, Union

from ._library import Loaded
from ._result import Result
from ._signatures import Common


class Array(Protocol):
    """An array of NumPy, a sparse matrix of SciPy, or the like."""

    @property
    def shape(self) -> Any: ...


Path = Union[str, os.PathLike[str]]
Number = Union[SupportsFloat, str]
Numbers = Union[Sequence[Number], Array, str]
Matrix = Union[Array, Sequence[Any], Path]
Lambda = Union[Number, Matrix]
Nodes = Union[int, str]
Names = Union[str, Sequence[str]]
Values = Union[Mapping[str, Union[Number, Sequence[Number]]], Names]
#: An Operator, a catalogue name, a path, or a result that made an operator.
OperatorLike = Union[Loaded, Path, Result]


class Imported(Common, total=False):
    """
    H: The norm, or its diagonal. This and the arguments below give a solver's matrices on one grid,
        in place of `operator`. Each is an array, a sparse matrix, nested lists or a path. Floats
        count as rounded; integers, Fractions and strings are exact.
    D1, Q: The first derivative, or Q = H D1.
    D2, M: The second derivative for λ = 1, or its M. D2 may also be a function, which gets the
        values of λ at the nodes as a vector and returns the matrix for them.
    Db: The derivative d/dx at the ends, as two rows or square. By default it follows from H and D2.
    Db_left, Db_right: Those two rows, as vectors.
    x: The nodes. By default they are evenly spaced.
    interval: The two ends of the domain.
    R, R_left, R_right: The rows that give the value at each end. By default they pick the end node.
    Dp, Dm, Qp, Qm: An upwind pair D+ and D-, or H times it.
    A: Artificial dissipation, scaled like D1.
    D3, D4: The third and the fourth derivative.
    Db2, Db2_left, Db2_right: The rows of the second derivative at the ends.
    Db3, Db3_left, Db3_right: The rows of the third derivative at the ends.
    xs, Hs, Rs, Rs_left, Rs_right: The nodes, the norm and the end rows of a second grid.
    grad, div: The derivative from the first grid to the second, and back.
    prolong, restrict: The interpolation from the first grid to the second, and back.
    variable, D2_lambda: For a D2 that was saved, and is no function: `variable` says for which λ
        to save it, and `D2_lambda` holds those matrices one under the other.
    from_: A .mat, .npz or Octave file, whose variables are named like these arguments.
    table, order: In place of matrices, a file of coefficients as a paper lists them, and the order
        of the interior stencils that it does not list.
    degree, d2_degree, a_degree, d3_degree, d4_degree: The degree of the polynomials on which D1,
        D2, A, D3 or D4 is claimed to be exact. By default it is measured.
    grad_degree, div_degree, prolong_degree, restrict_degree: The same for those four.
    rounding: "exact", "single", "double", or a format such as "%.4f". By default the numbers tell.
    name: The name of the operator.
    """

    H: Matrix | None
    D1: Matrix | None
    Q: Matrix | None
    D2: Matrix | Callable[[Any], Matrix] | None
    M: Matrix | None
    Db: Matrix | None
    Db_left: Numbers | None
    Db_right: Numbers | None
    x: Matrix | None
    interval: Numbers | None
    R: Matrix | None
    R_left: Numbers | None
    R_right: Numbers | None
    Dp: Matrix | None
    Dm: Matrix | None
    Qp: Matrix | None
    Qm: Matrix | None
    A: Matrix | None
    D3: Matrix | None
    D4: Matrix | None
    Db2: Matrix | None
    Db2_left: Numbers | None
    Db2_right: Numbers | None
    Db3: Matrix | None
    Db3_left: Numbers | None
    Db3_right: Numbers | None
    xs: Matrix | None
    Hs: Matrix | None
    Rs: Matrix | None
    Rs_left: Numbers | None
    Rs_right: Numbers | None
    grad: Matrix | None
    div: Matrix | None
    prolong: Matrix | None
    restrict: Matrix | None
    variable: bool | None
    D2_lambda: Matrix | None
    from_: Path | None
    table: Path | None
    order: int | None
    degree: int | None
    d2_degree: int | None
    a_degree: int | None
    d3_degree: int | None
    d4_degree: int | None
    grad_degree: int | None
    div_degree: int | None
    prolong_degree: int | None
    restrict_degree: int | None
    rounding: str | None
    name: str | None
