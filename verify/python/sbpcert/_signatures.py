"""How a public function gets its keywords.

A function names its own arguments, and takes a shared group of them as `**group: Unpack[Group]`,
which type checkers and editors read. `public` spells that group out in the signature and in the
docstring. Any other keyword also lands in `group`, and so reaches the library, which warns of an
option that the command ignores and refuses one that it does not know.
"""

from __future__ import annotations

import functools
import inspect
import re
import textwrap
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Callable, TypedDict, TypeVar, cast

from ._errors import refusal
from ._options import keyword_of, warn

if TYPE_CHECKING:
    from typing_extensions import Concatenate, ParamSpec

    Keywords = ParamSpec("Keywords")

Value = TypeVar("Value")
Function = TypeVar("Function", bound=Callable[..., Any])


class Common(TypedDict, total=False):
    """
    colour: Whether the report has a terminal's colours.
    """

    colour: bool | None


def _respelled(keywords: Mapping[str, object]) -> dict[str, object]:
    """With `lam` for `lambda_`, `Dp` for `D+` and so on, and without those that are None."""
    named: dict[str, object] = {}
    for spelling, value in keywords.items():
        keyword = keyword_of(spelling)
        if value is not None:
            if keyword in named:
                warn(f"`{keyword}` is given in two spellings, and only the last one counts")
            named[keyword] = value
    return named


def _spell_out(function: Any, group: type) -> None:
    own = inspect.signature(function)
    parameters = [p for p in own.parameters.values() if p.kind != p.VAR_KEYWORD]
    hints = {k: hint for k, hint in function.__annotations__.items() if k != "group"}
    hints.update(group.__annotations__)
    for name in sorted(group.__annotations__, key=Common.__annotations__.__contains__):
        text = hints[name].__forward_arg__
        kind = inspect.Parameter.KEYWORD_ONLY
        parameters.append(inspect.Parameter(name, kind, default=None, annotation=text))
    function.__signature__ = own.replace(parameters=parameters)
    function.__annotations__ = hints
    arguments = [inspect.cleandoc(g.__doc__ or "") for g in dict.fromkeys((group, Common))]
    shared = textwrap.indent("\n".join(arguments), "    ")
    function.__doc__ = f"{inspect.cleandoc(function.__doc__ or '')}\n{shared}"


def public(group: type | None = None) -> Callable[[Function], Function]:
    """Decorates a function whose docstring ends with its list of arguments. A call that does not
    fit its signature raises an Error that is a TypeError."""

    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)

        @functools.wraps(function)
        def call(*arguments: object, **keywords: object) -> object:
            __tracebackhide__ = True
            keywords = _respelled(keywords) if group else keywords
            try:
                signature.bind(*arguments, **keywords)
            except TypeError as cause:
                raise refusal(f"{function.__name__}: {cause}", "option", TypeError) from None
            return function(*arguments, **keywords)

        if group:
            _spell_out(call, group)
        return cast(Function, call)

    return decorate


def method(
    function: Callable[Concatenate[Any, Keywords], Value], **kept: str
) -> Callable[Concatenate[Any, Keywords], Value]:
    """A public function as a method, whose instance is the first argument. Of the matrices and
    their options it shows only those that are `kept`, each with its description."""
    own: Any = cast(Any, function).__wrapped__
    twin: Any = public(Common)(own)
    whole = inspect.signature(function)
    shown = {*inspect.signature(twin).parameters, *kept}
    first, *others = (p for p in whole.parameters.values() if p.name in shown)
    twin.__signature__ = whole.replace(parameters=[first.replace(default=first.empty), *others])
    twin.__doc__ = re.sub(r"\n +operator: .*|(?<= )operator, ", "", twin.__doc__)
    twin.__doc__ += "".join(f"\n    {name}: {text}" for name, text in kept.items())
    return cast("Callable[Concatenate[Any, Keywords], Value]", twin)


def given(arguments: Mapping[str, Any], *but: str) -> dict[str, Any]:
    """Of a public function's `locals()`, the arguments that have a value, `but` for some."""
    own = {k: v for k, v in arguments.items() if v is not None and k not in ("group", *but)}
    return {**own, **arguments["group"]}
