"""Certifies summation-by-parts operators in exact arithmetic.

Each function is a command of the program `sbpcert`. It takes an operator: a catalogue name, a path,
or a result that made one. Or it takes a solver's matrices, as `H=..., D1=..., D2=..., Db=...`:
NumPy arrays, SciPy sparse matrices, or lists of floats, integers and Fractions.

Other keywords are the program's options, with `_` for `-`, `lam` for `lambda`, and `Dp` and `Dm`
for `D+` and `D-`. Bad input raises `Error`, and so does a claim that the function does not test.
Any other option that it ignores gets a warning.

    >>> check("mn2004-4")["verdict"]
    'certified'
    >>> Fraction(penalties("mn2004-4", nodes=8)["q"])
    Fraction(538438, 135051)
"""

from __future__ import annotations

import ctypes
import json
import os
import weakref
from fractions import Fraction
from functools import cached_property
from typing import Any, Union

from ._arrays import is_array, set_array
from ._library import Error, call, decode, encode, finish, library, owned, run, take_string
from ._options import new_setup, option_name, warn

__all__ = [
    "Error",
    "Operator",
    "Result",
    "assert_certified",
    "assert_holds",
    "catalogue",
    "check",
    "converge",
    "derive",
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


# The rendering that was stopped may still be reading these.
_never_freed: list[list[Result]] = []


def render(results: list[Result], format: str) -> str:
    """Several results of one command as one table, JUnit report or figure."""
    handles = (ctypes.c_void_p * len(results))(*(result._handle for result in results))
    try:
        return take_string(finish(library.sbp_task_render(handles, len(handles), encode(format))))
    except BaseException as cause:
        if not isinstance(cause, Error):
            _never_freed.append(list(results))
        raise


def _combine(schemes: list[dict[str, Any]]) -> dict[str, Any]:
    """Several SATs have the keys on which they agree, the worst verdict, and `schemes`."""
    first = schemes[0]
    if len(schemes) == 1:
        return first
    shared = {key: first[key] for key in first if all(s.get(key) == first[key] for s in schemes)}
    worst = min((s["verdict"] for s in schemes), key=("unstable", "undecided", "stable").index)
    return {**shared, "verdict": worst, "schemes": schemes}


class Result(dict[str, Any]):
    """The keys of the command's JSON, which are attributes too. Real numbers are strings, for
    `Fraction`. It is true if its claim holds, and prints as the program's report."""

    def __init__(self, handle: int) -> None:
        self._handle = handle
        weakref.finalize(self, library.sbp_result_free, handle).atexit = False
        self.reason: str = decode(library.sbp_result_reason(handle))
        self.remarks: str = decode(library.sbp_result_remarks(handle))
        super().__init__(self._keys())

    def _keys(self) -> dict[str, Any]:
        return _combine([json.loads(line) for line in self.render("json").split("\n") if line])

    @property
    def _judgement(self) -> Result:
        """The result whose verdict stands for this one."""
        return self

    @property
    def holds(self) -> bool:
        verdict = library.sbp_verdict_name(library.sbp_result_verdict(self._judgement._handle))
        return decode(verdict) in ("certified", "approximate")

    def render(self, format: str) -> str:
        """In any format of the command, or as "certificate" or "svg"."""
        return render([self], format)

    def __getattr__(self, key: str) -> Any:
        if key not in self:
            raise AttributeError(key)
        return self[key]

    def __bool__(self) -> bool:
        return self.holds

    def __str__(self) -> str:
        return self.remarks + (self.render("text") or self.reason)

    def __reduce__(self) -> tuple[type, tuple[dict[str, Any]]]:
        """A copy or a pickle keeps the keys alone: the library's result has one owner."""
        return dict, (dict(self),)


class _Unchecked(Result):
    """An operator that was only read. Whether it holds is for `check` to say."""

    @cached_property
    def _judgement(self) -> Result:
        return check(self)


class _Catalogue(Result):
    def _keys(self) -> dict[str, Any]:
        return {"operators": [json.loads(line) for line in self.render("json").splitlines()]}


Operator = Union[str, "os.PathLike[str]", Result, None]
_KINDS: dict[str, type[Result]] = {"import": _Unchecked, "show": _Unchecked, "list": _Catalogue}
_ON_MESHES = ("penalties", "stability", "converge")
_PARTS = {"H", "x", "R", "D1", "D+", "D-", "D2", "D2-lambda", "A", "D3", "D4", "Db", "Db2", "Db3"}
_MAPS = {"grad", "div", "prolong", "restrict"}
_PARTS |= _MAPS | {"xs", "Hs", "Rs"}
_FOR_IMPORT = _PARTS | {"from", "degree", "d2-degree", "d3-degree", "d4-degree", "a-degree"}
_FOR_IMPORT |= {f"{name}-degree" for name in _MAPS}
_OF_A_SCHEME = {"H", "L", "x", "from", "wave", "growth", "time-step", "colour"}


def _result(command: str, *handles: int | None) -> Result:
    return _KINDS.get(command, Result)(run(command, *handles))


def _run_alone(command: str, options: dict[str, object]) -> Result:
    with owned("setup", new_setup(command, options)) as setup:
        return _result(command, setup)


def _run(command: str, operator: Operator, options: dict[str, object]) -> Result:
    given = {option_name(keyword) for keyword, value in options.items() if value is not None}
    if operator is not None and given & _FOR_IMPORT:
        raise Error(f"give an operator or matrices, not both: `{min(given & _FOR_IMPORT)}`")
    if not isinstance(operator, (str, os.PathLike, Result, type(None))):
        raise Error("an operator is a name, a path or a result; give matrices as H=..., D1=...")
    if "mesh" in given and (operator is not None or command not in _ON_MESHES):
        raise Error(f"a mesh takes the operator's place in {', '.join(_ON_MESHES)}")
    imports = operator is None and "mesh" not in given
    with owned("setup", new_setup(f"import,{command}" if imports else command, options)) as setup:
        if "mesh" in given:
            return _result(command, None, setup)
        if operator is None:
            operator = _result("import", setup)
        if not isinstance(operator, Result):
            with owned("operator", call("sbp_operator_load", encode(os.fspath(operator)))) as op:
                return _result(command, op, setup)
        made = library.sbp_result_operator(operator._handle)
        if made is None:
            raise Error("this result holds no operator")
        result = _result(command, made, setup)
        if isinstance(operator, _Unchecked):
            result.remarks = operator.remarks + result.remarks
        return result


def check(operator: Operator = None, **options: object) -> Result:
    """Proves the operator right, or shows what is wrong."""
    return _run("check", operator, options)


def penalties(operator: Operator = None, **options: object) -> Result:
    """The corner values and safe SAT penalties, at unit spacing."""
    return _run("penalties", operator, options)


def _run_on_arrays(command: str, names: tuple[str, ...], options: dict[str, object]) -> Result:
    arrays = {name: options[name] for name in names if is_array(options.get(name))}
    others = {keyword: value for keyword, value in options.items() if keyword not in arrays}
    with owned("setup", new_setup(command, others)) as setup:
        for name, array in arrays.items():
            set_array(setup, name, array)
        return _result(command, setup) if command == "simplex" else _result(command, None, setup)


def _judge_matrices(options: dict[str, object]) -> Result:
    return _run_on_arrays("stability", ("H", "L", "x"), options)


def stability(operator: Operator = None, **options: object) -> Result:
    """Proves an assembled scheme energy stable, or shows a mode that grows. For several SATs, the
    key `schemes` lists the keys of each.

    With `H=..., L=...`, the scheme is a solver's own: du/dt = L u in the norm H, or u_tt = L u with
    `wave=True`. So it is for a file `from_` that has a matrix L."""
    given = {option_name(keyword) for keyword, value in options.items() if value is not None}
    if operator is None and "L" in given:
        parts = given & _FOR_IMPORT - _OF_A_SCHEME
        if parts:
            raise Error(f"`{min(parts)}` is for an operator, so it does not go with `L`")
        return _judge_matrices(options)
    if operator is None and "from" in given and given <= _OF_A_SCHEME:
        try:
            return _judge_matrices(options)
        except Error as error:
            if "the file has no matrix" not in str(error):
                raise
    return _run("stability", operator, options)


def converge(operator: Operator = None, **options: object) -> Result:
    """The errors and their rates on a Poisson problem."""
    return _run("converge", operator, options)


def repair(operator: Operator = None, **options: object) -> Result:
    """An exact operator for a rounded one. Other functions take the result as an operator."""
    return _run("repair", operator, options)


def show(operator: Operator = None, **options: object) -> Result:
    """The operator, whose file is the key `file`."""
    return _run("show", operator, options)


def match(operator: Operator = None, **options: object) -> Result:
    """Whether the certificate in the file `with_` is about this operator."""
    return _run("match", operator, options)


def parameter_range(operator: Operator = None, **options: object) -> Result:
    """The command `range`: the values of a `parameter` for which the operator is certified."""
    return _run("range", operator, options)


def optimize(operator: Operator = None, **options: object) -> Result:
    """The member of a family that has the least spectral radius."""
    return _run("optimize", operator, options)


def derive(**options: object) -> Result:
    """The family of all diagonal-norm operators of an `order`."""
    return _run_alone("derive", options)


def import_operator(**options: object) -> Result:
    """The operator of a solver's matrices. Its `remarks` say what was inferred."""
    return _run_alone("import", options)


def catalogue(**options: object) -> list[dict[str, Any]]:
    """The published operators."""
    return list(_run_alone("list", options)["operators"])


def matrices(
    operator: Operator = None, *, exact: bool = False, sparse: bool = False, **options: object
) -> dict[str, Any]:
    """The matrices on a grid, by name, with the nodes as the vector "x". They are NumPy arrays;
    with `exact`, lists of Fractions; and with `sparse`, SciPy's CSR matrices."""
    if exact and sparse:
        raise Error("SciPy's sparse matrices cannot hold Fractions")
    result = _run("matrices", operator, options)
    warn(decode(library.sbp_result_remarks(result._handle)))
    found = result["matrices"]
    nodes = ("x", "xs")
    built = {name: _build(found[name], exact, sparse and name not in nodes) for name in found}
    return {name: matrix[0] if name in nodes else matrix for name, matrix in built.items()}


def simplex(**options: object) -> Result:
    """Judges a `rule` on a triangle or a tetrahedron, or the operator `x`, `H`, `Qx`, `Qy`, `Qz`,
    `xf`, `B`, `R`. Each is an array, a list or a path."""
    names = ("rule", "vertices", "x", "H", "Qx", "Qy", "Qz", "xf", "B", "R")
    return _run_on_arrays("simplex", names, options)


def simplex_matrices(*, exact: bool = False, **options: object) -> dict[str, Any]:
    """The exact operator that `simplex` proves, its `rule`, and the BR2 penalties `TD1` and so on.
    They are NumPy arrays, or with `exact`, lists of Fractions. It raises `Error` if the claim does
    not hold."""
    result = simplex(matrices=True, **options)
    if not result.holds:
        raise Error(result.reason.rstrip())
    return {name: _build(matrix, exact, False) for name, matrix in result["matrices"].items()}


def _build(matrix: dict[str, Any], exact: bool, sparse: bool) -> Any:
    shape = matrix["rows"], matrix["columns"]
    rows: Any
    if exact:
        rows = [[Fraction(0)] * shape[1] for _ in range(shape[0])]
    elif sparse:
        import scipy.sparse

        rows = scipy.sparse.dok_matrix(shape)
    else:
        import numpy

        rows = numpy.zeros(shape)
    for i, j, text in matrix["entries"]:
        if exact:
            rows[i - 1][j - 1] = Fraction(text)
        else:
            rows[i - 1, j - 1] = float(Fraction(text))
    return rows.tocsr() if sparse else rows


def assert_holds(result: Result) -> Result:
    """Fails a test, with the program's report, unless the result's claim holds. An operator that
    was only imported or shown is checked."""
    __tracebackhide__ = True
    if not result.holds:
        headline = result._judgement.reason.partition("\n")[0]
        raise AssertionError(f"{headline}\n\n{result._judgement}")
    return result


def assert_certified(
    operator: Operator = None, *, exact: bool = False, **options: object
) -> Result:
    """Fails a test, with the report of `check`, unless the operator passes. With `exact`, it is not
    enough to pass to within its rounding."""
    __tracebackhide__ = True
    result = assert_holds(check(operator, **options))
    if exact and result["verdict"] != "certified":
        raise AssertionError(f"the operator holds only to within its rounding\n\n{result}")
    return result
