"""The signatures show the library's options, and the calls that they do not show still work."""

from __future__ import annotations

import inspect
import re
import sys
import typing
from pathlib import Path
from typing import Any

import pytest
import sbpcert
from sbpcert import _library
from sbpcert._ends import END_ROWS
from sbpcert._options import option_name

COMMAND_OF = {
    "assert_certified": "import,check",
    "catalogue": "list",
    "derive": "derive",
    "import_operator": "import",
    "parameter_range": "import,range",
    "simplex": "simplex",
    "simplex_matrices": "simplex",
}
OF_PYTHON_ALONE = {"operator", "exact", "sparse", "format", *END_ROWS}
# Read by the library, but without a use in that function.
NOT_SHOWN = {"simplex_matrices": {"matrices"}, "optimize": {"wide"}}

FUNCTIONS = [name for name in sbpcert.__all__ if inspect.isfunction(getattr(sbpcert, name))]
METHODS = [
    getattr(kind, name)
    for kind in (sbpcert.Operator, sbpcert.Result)
    for name in vars(kind)
    if inspect.isroutine(getattr(kind, name)) and not name.startswith("_")
]


def is_read(commands: str, option: str) -> bool:
    """Whether the library has that option, and one of the commands reads it."""
    library = _library.library
    values = (
        b"yes",
        b"1",
        b"64",
        b"0",
        b"0 1",
        b"q=1",
        b"dd",
        b"br2",
        b"paper",
        b"first",
        b"gamma",
    )
    with _library.owned("setup", library.sbp_setup_new()) as setup:
        if not any(
            library.sbp_setup_set(setup, option.encode(), v, None) for v in (*values, b"exact")
        ):
            return False
        ignored = library.sbp_setup_ignored(setup, commands.encode(), None)
        return ignored is not None and _library.take_string(ignored) == ""


@pytest.mark.parametrize("name", sorted(set(FUNCTIONS) - {"render", "assert_holds"}))
def test_a_signature_has_the_options_that_the_library_reads(name: str) -> None:
    tables = [Path("src/problem/option_table.c"), Path("src/operator/parts.c")]
    words = {"x"}.union(*(re.findall(r'"([\w+-]+)"', t.read_text("utf-8")) for t in tables))
    commands = COMMAND_OF.get(name, f"import,{name}")
    read = {word for word in words if is_read(commands, word)}
    keywords = set(inspect.signature(getattr(sbpcert, name)).parameters) - OF_PYTHON_ALONE
    assert {option_name(keyword) for keyword in keywords} == read - NOT_SHOWN.get(name, set())


def test_every_command_of_the_library_has_a_function() -> None:
    table = Path("src/problem/option_table.c").read_text("utf-8")
    wrapped = {COMMAND_OF.get(name, name).rpartition(",")[2] for name in FUNCTIONS}
    commands = set(re.findall(r'\{"(\w+)", SBP_FOR_', table))
    assert "check" in commands
    assert commands <= wrapped


@pytest.mark.parametrize(
    "function",
    [*(getattr(sbpcert, name) for name in FUNCTIONS), *METHODS, sbpcert.Operator.__init__],
)
def test_each_argument_is_named_typed_and_described(function: Any) -> None:
    described = " ".join(re.findall(r"^ +([\w, ]+):", function.__doc__, re.MULTILINE))
    parameters = list(inspect.signature(function).parameters.values())
    for parameter in parameters:
        assert parameter.kind not in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL)
        if parameter.name != "self" and (parameter.name != "operator" or function not in METHODS):
            assert parameter.annotation is not parameter.empty
            assert parameter.name in re.findall(r"\w+", described)
    if sys.version_info >= (3, 10):
        assert "return" in typing.get_type_hints(function)


def test_the_reference_has_every_public_name() -> None:
    page = Path("docs/reference/python.md").read_text("utf-8")
    kinds = (sbpcert.Operator, sbpcert.Result)
    members = [name for kind in kinds for name in vars(kind) if not name.startswith("_")]
    keywords = [k for f in FUNCTIONS for k in inspect.signature(getattr(sbpcert, f)).parameters]
    for name in (*sbpcert.__all__, *members, *keywords):
        assert re.search(rf"`[^`\n]*\b{name}\b[^`\n]*`", page), name


@pytest.mark.parametrize("spelling", ["lam", "lambda", "lambda_", "lambda__"])
def test_an_option_has_several_spellings(spelling: str) -> None:
    options: dict[str, Any] = {spelling: 2, "penalty-scale": 2, "no_such_option": None}
    result = sbpcert.stability("mn2004-2", **options)
    assert (result["lambda"], result["penalty_scale"]) == ("2", "2")


def test_the_last_spelling_counts() -> None:
    options: dict[str, Any] = {"lambda_": 2, "lam": 3, "lambda": None}
    with pytest.warns(UserWarning, match="two spellings") as caught:
        assert sbpcert.penalties("mn2004-2", **options)["lambda"] == "3"
    assert caught[0].filename == __file__


def test_the_names_of_the_program_are_keywords() -> None:
    found = sbpcert.matrices("m2017-4", nodes=20)
    assert sbpcert.check(**{name: found[name] for name in ("H", "D+", "D-")})
