"""Runs a command on an operator, on a solver's matrices, on a mesh, or alone."""

from __future__ import annotations

import os
from collections.abc import Collection, Mapping
from functools import cached_property
from typing import Any

from ._arguments import Imported
from ._ends import join_end_rows
from ._errors import Error, blaming, refusal
from ._library import Handle, Loaded, encode, load, parse, run
from ._options import option_name, setup_for, warn
from ._probing import SOURCE, probe_d2
from ._result import Result

_ON_MESHES = ("penalties", "stability", "converge")
# Beside an operator, these are read by some command, or else ignored with a warning.
_HARMLESS = {"interval", "variable", "rounding", "name", "order", "colour"}
FOR_IMPORT = set(Imported.__annotations__) - _HARMLESS


class _Unchecked(Result):
    """An operator that was only read. Whether it holds is for `check` to say."""

    @cached_property
    def _judgement(self) -> Result:
        return run_on("check", {"operator": self})

    def _operator(self) -> Loaded:
        operator = super()._operator()
        operator.remarks = self.remarks
        return operator


def handle_of(command: str, *addresses: int | None) -> Handle:
    return Handle("result", run(command, *addresses))


def _result(command: str, *addresses: int | None) -> Result:
    kind = _Unchecked if command in ("import", "show") else Result
    return kind(command, handle_of(command, *addresses))


def resolve(operator: object) -> Loaded:
    if isinstance(operator, Loaded):
        return operator
    if isinstance(operator, Result):
        return operator._operator()
    if not isinstance(operator, (str, os.PathLike)):
        raise Error(
            "an operator is a name, a path, an Operator or a result; give matrices as H=..., D1=..."
        )
    with blaming("the operator"):
        name = encode(os.fsdecode(operator))
    return load(name)


def _as_matrices(options: Mapping[str, Any]) -> tuple[dict[str, Any], str]:
    """The options as the library takes them, and a remark on the probes, if there were any."""
    joined = join_end_rows(options)
    if "order" in joined and "table" not in joined:
        # The setup refuses a value that is no order.
        with setup_for("import", {"order": joined.pop("order")}):
            warn("import ignores `order` without a `table`")
    return probe_d2(joined) if callable(joined.get("D2")) else (joined, "")


def _import(setup: int, on_probes: str) -> Result:
    imported = _result("import", setup)
    if not on_probes:
        return imported
    # As the operator's source, the caveat goes into its file and into every report on it.
    operator = parse(f"source = {SOURCE}\n{imported['file']}".encode())
    shown = _result("show", operator._address, None)
    shown.remarks = shown["remarks"] = on_probes + imported.remarks
    return shown


def run_import(options: Mapping[str, Any]) -> Result:
    options, on_probes = _as_matrices(options)
    with setup_for("import", options) as setup:
        return _import(setup, on_probes)


def run_alone(command: str, options: Mapping[str, Any], large: Collection[str] = ()) -> Result:
    """For a command that takes no operator; or for stability, where it has none."""
    with setup_for(command, options, large) as setup:
        return _result(command, None, setup) if command == "stability" else _result(command, setup)


def _apply(command: str, operator: Loaded, setup: int) -> Result:
    result = _result(command, operator._address, setup)
    result.remarks = operator.remarks + result.remarks
    return result


def run_on(command: str, arguments: Mapping[str, Any]) -> Result:
    """The `arguments` hold an "operator", or a "mesh", or else matrices."""
    options = dict(arguments)
    operator = options.pop("operator", None)
    parts = FOR_IMPORT.intersection(options)
    if operator is not None and parts:
        part = option_name(min(parts))
        raise refusal(f"give an operator or matrices, not both: `{part}`", "option")
    if "mesh" in options:
        if operator is not None or command not in _ON_MESHES:
            raise refusal(f"a mesh takes the operator's place in {', '.join(_ON_MESHES)}", "option")
        with setup_for(command, options) as setup:
            return _result(command, None, setup)
    if operator is not None:
        with setup_for(command, options) as setup:
            return _apply(command, resolve(operator), setup)
    options, on_probes = _as_matrices(options)
    with setup_for(f"import,{command}", options) as setup:
        return _apply(command, resolve(_import(setup, on_probes)), setup)
