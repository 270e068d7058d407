"""Certifies summation-by-parts operators in exact arithmetic.

Each function is a command of the program `sbpcert`. It takes an operator: a catalogue name, a path,
an `Operator`, or a result that made one. Or it takes a solver's matrices, as `H=..., D1=...,
D2=..., Db=...`: NumPy arrays, SciPy sparse matrices, or lists of floats, integers and Fractions.

    >>> check("mn2004-4").verdict
    'certified'
    >>> penalties("mn2004-4", nodes=8).q
    Fraction('538438/135051')

Bad input raises `Error`, and so does a claim that the function does not test. Any other option that
it ignores gets a warning. A wrong operator is no error: it gives a `Result` that is false.
"""

from ._arguments import OperatorLike
from ._checking import (
    assert_certified,
    assert_holds,
    catalogue,
    check,
    import_operator,
    match,
    repair,
    show,
)
from ._design import derive, optimize, parameter_range
from ._errors import Error
from ._library import decode, library
from ._matrices import export, matrices
from ._operator import Operator
from ._result import Result, render
from ._schemes import converge, penalties, stability
from ._simplex import simplex, simplex_matrices

__all__ = [
    "Error",
    "Operator",
    "OperatorLike",
    "Result",
    "assert_certified",
    "assert_holds",
    "catalogue",
    "check",
    "converge",
    "derive",
    "export",
    "import_operator",
    "match",
    "matrices",
    "optimize",
    "parameter_range",
    "penalties",
    "render",
    "repair",
    "show",
    "simplex",
    "simplex_matrices",
    "stability",
]
__version__ = decode(library.sbp_version())
