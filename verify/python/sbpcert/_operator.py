"""An operator as an object, whose methods are the commands."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from . import _checking, _design, _matrices, _schemes
from ._arguments import Imported, Lambda, Nodes, Number, OperatorLike, Path, Values
from ._errors import blaming, wrong_type
from ._files import as_file, write_whole
from ._library import Loaded, decode, encode, library, parse, take_string
from ._notebook import operator_html
from ._result import Result
from ._running import resolve, run_import, run_on
from ._signatures import Common, given, method, public

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Operator(Loaded):
    """An SBP operator, which every function takes as its `operator`.

    >>> op = Operator("mn2004-4")
    >>> op.smallest_size, op.check().verdict, op.penalties(nodes=8).q
    (8, 'certified', Fraction('538438/135051'))

    Making one reads it, and raises Error if it cannot be read. It does not check it: `check` does.
    Two operators are equal if their files are.

    Attributes:
        remarks: What was inferred or changed when it was made from matrices, a table or a repair.
    """

    @public(Imported)
    def __init__(
        self, source: OperatorLike | None = None, *, wide: bool = False, **group: Unpack[Imported]
    ) -> None:
        """Reads an operator from a source, or from a solver's matrices.

        Args:
            source: A catalogue name, a path, the text of an operator file, or a result that made
                an operator. A string with several lines is taken as such a text.
            wide: Take D1 Λ D1 as the second derivative.
        """
        options: dict[str, Any] = {**group, "wide": wide}
        if source is None:
            source = run_import(options)
        else:
            if isinstance(source, str) and "\n" in source.strip():
                source = _parse(source)
            if group or wide is not False:
                source = run_on("show", {**options, "operator": source})
        loaded = resolve(source)
        remarks = source.remarks if isinstance(source, Result) else loaded.remarks
        super().__init__(loaded._address, loaded._owner, remarks)

    @classmethod
    @public()
    def from_text(cls, text: str) -> Operator:
        """Reads the text of an operator file.

        Args:
            text: What an .sbp file holds.
        """
        return cls(_parse(text))

    @classmethod
    @public(Imported)
    def from_matrices(cls, *, wide: bool = False, **group: Unpack[Imported]) -> Operator:
        """Finds the operator behind a solver's matrices, as `import_operator` does.

        Args:
            wide: Take D1 Λ D1 as the second derivative.
        """
        return cls(wide=wide, **group)

    @classmethod
    @public()
    def from_table(
        cls,
        table: Path,
        order: int | None = None,
        *,
        name: str | None = None,
        rounding: str | None = None,
        wide: bool = False,
    ) -> Operator:
        """Reads coefficients as a paper lists them, such as q_{1,2} = 59/96, in LaTeX or as code.

        It completes them by symmetry and the interior stencil. `remarks` says what it assumed.

        Args:
            table: The path of the list, or its text. A string with a = that names no file is text.
            order: The order of the interior stencils, if the list leaves them out.
            name: The name of the operator.
            rounding: "exact", or a format such as "%.4f". By default the digits tell.
            wide: Take D1 Λ D1 as the second derivative.
        """
        options: dict[str, Any] = {"order": order, "name": name, "rounding": rounding}
        if not isinstance(table, str) or "=" not in table or os.path.exists(table):
            return cls(table=table, wide=wide, **options)
        with as_file(table) as path:
            return cls(table=path, wide=wide, **options)

    @property
    def name(self) -> str:
        """The name that reports give it."""
        return decode(library.sbp_operator_name(self._address))

    @property
    def smallest_size(self) -> int:
        """The fewest nodes on which it is defined; for an operator of one size, that size."""
        return int(library.sbp_operator_smallest_size(self._address))

    @property
    def text(self) -> str:
        """Its operator file."""
        return take_string(library.sbp_operator_write(self._address))

    check = method(_checking.check)
    assert_certified = method(_checking.assert_certified)
    match = method(_checking.match)
    penalties = method(_schemes.penalties)
    stability = method(_schemes.stability)
    converge = method(_schemes.converge)
    parameter_range = method(_design.parameter_range)
    optimize = method(_design.optimize, name="The name of the new operator.")
    matrices = method(_matrices.matrices, interval="The two ends of the domain.")
    export = method(_matrices.export, name="The name of the module.")

    @public(Common)
    def repair(
        self,
        *,
        apply_suspects: bool = False,
        tolerance: Number | None = None,
        lam: Lambda | None = None,
        nodes: Nodes | None = None,
        set: Values | None = None,
        wide: bool = False,
        **group: Unpack[Common],
    ) -> Operator:
        """Gives an exact Operator for this rounded or mistyped one.

        If there is none, it raises Error with the reason. The function `repair` gives a result
        that does not hold instead.

        Args:
            apply_suspects, tolerance, lam, nodes, set, wide: As for the function `repair`.
        """
        return Operator(run_on("repair", {**given(locals(), "self"), "operator": self}))

    @public()
    def wide(self) -> Operator:
        """Gives the Operator with the same D1, and the wide stencil D1 Λ D1 as its D2."""
        return Operator(self, wide=True)

    @public()
    def with_values(self, values: Values) -> Operator:
        """Gives the member of this family that has these values of its free parameters.

        Args:
            values: As {"a": 490}.
        """
        return Operator(_checking.show(self, set=values))

    @public()
    def save(self, path: Path) -> None:
        """Writes the operator file. If that fails, a file that was there is left as it was.

        Args:
            path: By custom, it ends in .sbp.
        """
        with blaming("`path`"):
            name = os.fsdecode(encode(os.fsdecode(path)))
        write_whole(name, self.text)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Operator) and self.text == other.text

    def __hash__(self) -> int:
        return hash(self.text)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.text,), {"remarks": self.remarks}

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"<sbpcert.Operator {self.name}, smallest size {self.smallest_size}>"

    def _repr_html_(self) -> str:
        return operator_html(self.name, self.smallest_size, self.remarks, self.text)


def _parse(text: object) -> Loaded:
    with blaming("the text of an operator"):
        if not isinstance(text, str):
            raise wrong_type("a string", text)
        data = text.encode()
    return parse(data)
