"""The arguments ``p=``, ``q=`` and ``node_p=``, read into one checked value an element."""

import sys
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real
from typing import Any, Literal, Self

from symrel._checks import brief
from symrel._model.symbols import default_symbol
from symrel._model.systems import Model, Network
from symrel.errors import InputError

Kind = Literal["float", "rational", "symbolic"]


class Unrounded(Fraction):
    """Counts as a float, but is rounded only after its complement is taken, which keeps digits."""

    __slots__ = ()

    @classmethod
    def of(cls, p: Any, q: Any) -> Any:
        """A value and its complement as one value. What is not a float stays as it is."""
        return cls(_more_exact(p, q)) if isinstance(p, float) else p


def _more_exact(p: float, q: float) -> Fraction:
    # The smaller of the two floats is the one that was not rounded by a subtraction.
    return Fraction(p) if p <= q else 1 - Fraction(q)


@dataclass(frozen=True)
class Probabilities:
    """Each element's chance to work and to fail: floats, Fractions or SymPy expressions.

    Both are kept, because a float ``q`` of 1e-20 cannot be had back from ``1 - q``.
    """

    kind: Kind
    p: tuple[Any, ...]
    q: tuple[Any, ...]

    @classmethod
    def of(cls, system: Any, model: Model, p: Any, q: Any, node_p: Any) -> Self:
        if p is not None and q is not None:
            raise InputError("give p or q, not both")
        argument, given = ("p", p) if q is None else ("q", q)
        given = default_symbol() if given is None else given
        common = _is_common(given)
        if common:
            values = [checked(given, lambda: argument)]
        else:
            values = [
                checked(value, lambda index=index: f"{argument} of {_describe(model, index)}")
                for index, value in enumerate(element_values(system, model, given, argument))
            ]
        if node_p is True and not common:
            raise InputError(
                "nodes cannot share the edges' probability, as each edge has its own; "
                "give the nodes a value"
            )
        nodes = [] if node_p is None or node_p is True else [*node_values(system, node_p).values()]
        kind = _kind(values + nodes)
        pairs = [_with_complement(value, kind)[:: 1 if q is None else -1] for value in values]
        failing = [_with_complement(value, kind) for value in nodes if value != 1]
        if common:
            pairs *= len(model.elements) - len(failing)
        pairs += failing
        return cls(kind, tuple(pair[0] for pair in pairs), tuple(pair[1] for pair in pairs))

    @property
    def is_common(self) -> bool:
        """Whether all elements have the same probability."""
        return len(set(self.p)) <= 1 and len(set(self.q)) <= 1

    def exact(self) -> "Probabilities":
        """Floats as the fractions that they are, for formulas that subtract."""
        if self.kind != "float":
            return self
        p = tuple(map(_more_exact, self.p, self.q))
        return Probabilities("rational", p, tuple(1 - value for value in p))


def is_expression(value: object) -> bool:
    """Whether ``value`` is a SymPy expression, without loading SymPy to find out."""
    return "sympy" in sys.modules and isinstance(value, sys.modules["sympy"].Expr)


def checked(value: Any, subject: Callable[..., str]) -> Any:
    """A probability as a Fraction, a float or an expression. ``subject()`` names it in errors."""
    if type(value) in (float, Unrounded):
        valid = 0 <= value <= 1
    elif is_expression(value) and not value.is_Rational:
        valid = _may_be_probability(value)
    elif isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise InputError(f"{subject()} must be a number or a SymPy expression, not {brief(value)}")
    elif isinstance(value, Rational):
        valid = 0 <= (value := Fraction(int(value.numerator), int(value.denominator))) <= 1
    elif isinstance(value, Decimal):
        valid = value.is_finite() and 0 <= value <= 1
        value = Fraction(value) if valid else value
    else:
        valid = 0 <= (value := float(value)) <= 1
    if not valid:
        short = isinstance(value, Fraction) and abs(value.numerator) + value.denominator < 10**30
        shown = str(value) if short else brief(value)
        raise InputError(f"{subject()} is {shown}, but a probability must be from 0 to 1")
    return value


def _may_be_probability(value: Any) -> bool:
    import sympy

    if value.has(sympy.nan, sympy.oo, -sympy.oo, sympy.zoo) or not value.is_commutative:
        return False
    return not (value.is_real is False or value.is_negative or (1 - value).is_negative)


def _is_common(given: Any) -> bool:
    return not isinstance(given, str | Mapping)


def _kind(values: list[Any]) -> Kind:
    types = set(map(type, values))
    if types - {float, Unrounded, Fraction}:
        return "symbolic"
    return "float" if types - {Fraction} else "rational"


def _with_complement(value: Any, kind: Kind) -> tuple[Any, Any]:
    if kind == "float":
        return float(value), float(1 - value)
    if kind == "symbolic" and not is_expression(value):
        import sympy

        if isinstance(value, Unrounded):
            return sympy.Float(float(value)), sympy.Float(float(1 - value))
        value = sympy.Float(value) if isinstance(value, float) else sympy.Rational(value)
    return value, 1 - value


def _describe(model: Model, index: int) -> str:
    return f"{'edge' if isinstance(model, Network) else 'element'} {brief(model.elements[index])}"


def element_values(system: Any, model: Model, given: Any, argument: str) -> list[Any]:
    """One unchecked value for each edge or clutter element, from anything that ``p=`` takes."""
    count = len(model.edges if isinstance(model, Network) else model.elements)
    if _is_common(given):
        return [given] * count
    if not isinstance(given, str):
        values = [_look_up(model, index, given, argument) for index in range(count)]
    elif isinstance(model, Network):
        values = [value for _, _, value in system.edges(data=given)]
        argument = f"attribute {brief(given)} to take {argument} from"
    else:
        raise InputError(f"{argument}={brief(given)} names an attribute, but a clutter has none")
    for index, value in enumerate(values):
        if value is None:
            raise InputError(f"{_describe(model, index)} has no {argument}")
    return values


def _look_up(model: Model, index: int, given: Mapping[Any, Any], argument: str) -> Any:
    """Find an element in a mapping; ``(u, v)`` stands for all the parallel edges."""
    label: Any = model.elements[index]
    undirected = not model.directed if isinstance(model, Network) else model.undirected
    if not isinstance(label, tuple) or not (undirected or isinstance(model, Network)):
        return _get(given, label)
    for key in (label, label[:2]):
        value = _get(given, key)
        mirrored = _get(given, (key[1], key[0], *key[2:])) if undirected else None
        if value is not None and mirrored is not None and _differ(value, mirrored):
            raise InputError(
                f"{argument} of {_describe(model, index)} is given twice, "
                f"as {brief(value)} and, the other way round, as {brief(mirrored)}"
            )
        if value is not None or mirrored is not None:
            return mirrored if value is None else value
    return None


def _differ(first: Any, second: Any) -> bool:
    # A NaN differs from itself, but it has its own message.
    return first is not second and first != second


def _get(mapping: Mapping[Any, Any], key: Hashable) -> Any:
    # A defaultdict or a Counter must not make up a value.
    return mapping[key] if key in mapping else None  # noqa: SIM401


def node_values(graph: Any, node_p: Any) -> dict[Hashable, Any]:
    """Each vertex's checked probability."""
    if _is_common(node_p):
        return dict.fromkeys(graph, checked(node_p, lambda: "node_p"))
    given = dict(graph.nodes(data=node_p)) if isinstance(node_p, str) else node_p
    for node in graph:
        if _get(given, node) is None:
            raise InputError(f"node {brief(node)} has no node_p; give 1 if it cannot fail")
    return {
        node: checked(given[node], lambda node=node: f"node_p of node {brief(node)}")
        for node in graph
    }
