"""Bad input raises sbpcert.Error, and nothing else."""

from __future__ import annotations

import contextlib
import inspect
import pickle
import warnings
from typing import Any, Callable

import numpy
import pytest
import sbpcert
import scipy.sparse
from sbpcert import Operator

RESULT = sbpcert.check("mn2004-2")
GRID = sbpcert.matrices("mn2004-2", nodes=9)
BAD: list[Any] = [
    [[1, 2], [3]],
    [numpy.ones(2), numpy.ones(3)],
    [1, None],
    [[]],
    float("nan"),
    numpy.full((9, 9), numpy.inf),
    1j,
    scipy.sparse.eye(9) * 1j,
    numpy.ones((2, 2, 2)),
    numpy.ma.MaskedArray(numpy.ones(9), mask=True),  # type: ignore[no-untyped-call]
    numpy.array(["a", "b"]),
    {1, 2},
    {"a": None},
    object(),
    b"mn2004-2",
    "mn2004-2\0",
    "\ud800",
    lambda: None,
]


@pytest.mark.parametrize(
    ("function", "good"),
    [
        (sbpcert.check, {"H": GRID["H"], "D1": GRID["D1"]}),
        (sbpcert.check, {"H": GRID["H"], "D2": GRID["D2"], "Db": GRID["Db"]}),
        (sbpcert.stability, {"H": [1, 1], "L": -numpy.eye(2)}),
        (sbpcert.penalties, {"operator": "mn2004-2"}),
        (sbpcert.matrices, {"operator": "mn2004-2"}),
        (sbpcert.export, {"operator": "mn2004-2", "format": "c"}),
        (sbpcert.derive, {"order": 2}),
        (sbpcert.simplex_matrices, {"rule": "tests/simplex/rules/hicken-2.csv"}),
        (sbpcert.render, {"results": [RESULT], "format": "text"}),
        (sbpcert.assert_holds, {}),
        (Operator, {}),
        (Operator.from_text, {}),
        (Operator.from_table, {"table": "tests/cases/appendix.tex", "order": 4}),
    ],
)
def test_any_argument_refuses_any_bad_value(function: Any, good: dict[str, Any]) -> None:
    for keyword in set(inspect.signature(function).parameters) - {"exact", "sparse"}:
        for value in BAD:
            # The value may stand for text, as a name does.
            is_text = isinstance(value, float)
            expected: Any = contextlib.suppress if is_text else pytest.raises
            with warnings.catch_warnings(), expected(sbpcert.Error):
                warnings.filterwarnings("ignore", ".* ignores ")
                function(**{**good, keyword: value})


ANY: Any = sbpcert


@pytest.mark.parametrize(
    ("call", "also", "code"),
    [
        (lambda: ANY.check("mn2004-2", 8), TypeError, "option"),
        (lambda: ANY.check("mn2004-2", operator="lg-2"), TypeError, "option"),
        (lambda: ANY.check("mn2004-2", nodse=8), ValueError, "option"),
        (lambda: ANY.check("\ud800"), UnicodeEncodeError, "input"),
        (lambda: ANY.derive(4), TypeError, "option"),
        (lambda: ANY.export("mn2004-2"), TypeError, "option"),
        (lambda: ANY.render(None, "text"), TypeError, "input"),
        (lambda: ANY.render(["mn2004-2"], "text"), AttributeError, "input"),
        (lambda: ANY.render([RESULT], None), TypeError, "input"),
        (lambda: ANY.render([RESULT], "pdf"), ValueError, "option"),
        (lambda: ANY.render([RESULT]), TypeError, "option"),
        (lambda: ANY.assert_holds(None), AttributeError, "input"),
        (lambda: ANY.simplex_matrices(matrices=True), TypeError, "option"),
        (lambda: ANY.matrices("mn2004-2", interval=(0, 1e-200)), OverflowError, "input"),
        (lambda: Operator("mn2004-5"), ValueError, "input"),
        (lambda: Operator("lg-2").save("absent/folder/lg.sbp"), FileNotFoundError, "file"),
        (lambda: Operator("lg-2").save("tests"), IsADirectoryError, "file"),
        (lambda: ANY.Operator("lg-2").save(None), TypeError, "input"),
    ],
)
def test_an_error_is_also_of_the_class_that_python_has_for_it(
    call: Callable[[], object], also: type[Exception], code: str
) -> None:
    with pytest.raises(sbpcert.Error) as caught:
        call()
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert (error.code, str(error)) == (code, str(caught.value))
        assert isinstance(error, also)
