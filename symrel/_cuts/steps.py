"""The paper's derivation, a step at a time."""

import textwrap
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

from symrel._cuts.elimination import Elimination
from symrel._cuts.forms import grouped, legend, separations_sum
from symrel._cuts.notation import Equation, as_latex, as_math, as_sympy_equation, as_text
from symrel._latex.display import Displayable
from symrel._latex.layout import as_document


class DerivationStep(Displayable):
    """One step: its ``title``, and its ``equations`` as SymPy ``Eq`` objects.

    >>> import symrel
    >>> symrel.cut_formula(3).steps().system.equations[0]
    Eq(x[13|2] + x[1|23], R1[12|3] - R1[1|2|3])
    """

    def __init__(self, title: str, compute: Callable[[], list[Equation]]) -> None:
        self.title, self._compute = title, compute

    @cached_property
    def _rows(self) -> list[Equation]:
        return self._compute()

    @cached_property
    def equations(self) -> tuple[Any, ...]:
        return tuple(map(as_sympy_equation, self._rows))

    def __repr__(self) -> str:
        return f"<DerivationStep: {self.title}>"

    def __str__(self) -> str:
        rows = [textwrap.indent(as_text(row), "  ") for row in self._rows]
        return "\n".join([self.title + ":", *(rows or ["  There are no unknowns."])])

    def _math(self, abridge: bool) -> str:
        return as_math(self._rows, abridge) if self._rows else r"\text{There are no unknowns.}"

    def latex(self, *, document: bool = False) -> str:
        """The title and the equations."""
        rows = list(map(as_latex, self._rows)) or ["There are no unknowns."]
        body = "\n".join([rf"\paragraph{{{self.title}.}}", *rows])
        return as_document(body) if document else body


class Derivation(Displayable):
    """The route of Migov (2020), sections 3.3 and 3.5. Iteration gives the steps in order.

    ``partitions`` lists the partitions of the cut. The steps are ``system`` (equations (7) and
    (8)), ``solution``, ``general`` (formula (12)), ``substitution`` and ``result``.

    >>> import symrel
    >>> symrel.cut_formula(2).steps().result.equations[0].rhs
    R1[12]*R2[1|2] + R1[1|2]*R2[12] - R1[1|2]*R2[1|2]
    """

    def __init__(self, route: Elimination) -> None:
        self._route, shape = route, route.shape
        systems, formula = ("(7) and (8)", "(12)") if route.is_short else ("(2) and (3)", "(11)")
        if route.free:
            systems += f", on a basis of {len(route.rows)} of their {shape.count} rows"
        self.partitions = route.partitions
        self.system = DerivationStep(
            f"Systems {systems}", lambda: [row for i in shape.sides for row in route.system(i)]
        )
        self.solution = DerivationStep(
            "Their solution" + f", with {len(route.free)} separations left free" * bool(route.free),
            lambda: [row for i in shape.sides for row in route.separations(i)],
        )
        self.general = DerivationStep(
            f"Formula {formula}", lambda: [Equation(None, separations_sum(shape))]
        )
        self.substitution = DerivationStep(
            f"The solution substituted into {formula}",
            lambda: [Equation(None, route.substitution())],
        )
        self.result = DerivationStep(
            "Like terms collected", lambda: [Equation(None, grouped(route.result()))]
        )

    def __iter__(self) -> Iterator[DerivationStep]:
        return iter((self.system, self.solution, self.general, self.substitution, self.result))

    def __repr__(self) -> str:
        return f"<Derivation: {self._route.shape.describe()}>"

    def _partners(self, name: Callable[[Any], str]) -> Iterator[tuple[str, str]]:
        """Each unknown's partition, and those that connect the cut together with it."""
        route, names = self._route, list(map(name, self.partitions))
        for row in route.unknowns:
            yield names[row], ", ".join(names[i] for i in route.unknowns if route.matrix[row, i])

    def _partners_title(self) -> str:
        if self._route.is_short:
            return "Pairs that connect the cut, without the finest and the coarsest partition"
        return f"Pairs that connect the {'marked blocks' if self._route.shape.marked else 'cut'}"

    def _heading(self) -> str:
        return f"Derivation for a {self._route.shape.describe()}, after Migov (2020)."

    def __str__(self) -> str:
        def wrapped(text: str, indent: str = "  ") -> str:
            return textwrap.fill(text, 100, initial_indent=indent, subsequent_indent=indent * 2)

        notes = [wrapped(text, "") for text, _ in legend(self._route.shape, "separations")]
        blocks = [
            "\n".join([self._heading(), *notes]),
            "Partitions of the cut:\n" + wrapped(", ".join(map(str, self.partitions))),
        ]
        if pairs := [wrapped(f"{a} with {others}") for a, others in self._partners(str)]:
            blocks.append("\n".join([self._partners_title() + ":", *pairs]))
        return "\n\n".join([*blocks, *map(str, self)])

    def _math(self, abridge: bool) -> str:
        blocks = (rf"\text{{{step.title}}} \\ {step._math(abridge)}" for step in self)
        return "\\begin{gathered}\n" + " \\\\\n".join(blocks) + "\n\\end{gathered}"

    def latex(self, *, document: bool = False) -> str:
        """All steps, with the notation explained."""

        def name(partition: Any) -> str:
            return f"${partition._latex()}$"

        def ragged(title: str, text: str) -> str:
            return f"\\paragraph{{{title}.}}\n\\begin{{flushleft}}\n{text}\n\\end{{flushleft}}"

        notes = [latex for _, latex in legend(self._route.shape, "separations")]
        blocks = [
            "\n".join([self._heading(), *notes]),
            ragged("Partitions of the cut", ", ".join(map(name, self.partitions))),
        ]
        if pairs := [f"{a} with {others}" for a, others in self._partners(name)]:
            blocks.append(ragged(self._partners_title(), "\n\n".join(pairs)))
        body = "\n\n".join([*blocks, *(step.latex() for step in self)])
        return as_document(body) if document else body
