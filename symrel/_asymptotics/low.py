"""The leading term of the reliability when elements rarely work: the cheapest minimal paths."""

from collections.abc import Iterable, Sequence
from math import prod

from symrel._asymptotics.spanning import RatedArc, arborescence_term, spanning_tree_term
from symrel._asymptotics.steiner import adjacency, path_terms, steiner_steps, steiner_term
from symrel._asymptotics.terms import ONE, ZERO, Term, diagram_term
from symrel._engine.models import diagram_of
from symrel._engine.models.events import Arc, Reaching, all_events, network_nodes
from symrel._model.systems import Model, Network, SetSystem, bits
from symrel.errors import TooLargeError

MOST_STEINER_STEPS = 50_000_000


def low_term(model: Model, terms: Sequence[Term]) -> Term:
    if isinstance(model, SetSystem):
        products = (prod((terms[e] for e in bits(member)), start=ONE) for member in model.members)
        return sum(products, ZERO)
    events = []
    for event in all_events(model):
        if not event.is_possible:
            return ZERO
        events.append(event)
    if len(events) > 1 or not (term := _reaching_term(model, events[0], terms)):
        return by_diagram(model, terms)
    return term * source_term(model, events[0].source, terms)


def rated_arcs(network: Network, arcs: Iterable[Arc], terms: Sequence[Term]) -> list[RatedArc]:
    """A tree enters each of its vertices once, so an arc pays for its head too."""
    nodes = {vertex: terms[element] for vertex, element in network_nodes(network).items()}
    return [(tail, head, terms[edge] * nodes.get(head, ONE)) for edge, tail, head in arcs]


def source_term(network: Network, source: int, terms: Sequence[Term]) -> Term:
    element = network_nodes(network).get(source)
    return ONE if element is None else terms[element]


def spans(event: Reaching) -> bool:
    """Whether the minimal paths are just the spanning trees of the arcs that may help."""
    return event.max_hops is None and all(head in event.targets for _, _, head in event.arcs)


def _reaching_term(network: Network, event: Reaching, terms: Sequence[Term]) -> Term | None:
    """Without the source's own chance; None if only the diagram can tell."""
    if not event.targets:
        return ONE
    arcs = rated_arcs(network, event.arcs, terms)
    if len(event.targets) == 1:
        return path_terms(event.source, adjacency(arcs), event.max_hops)[min(event.targets)]
    if spans(event):
        if network.directed or network.failing_nodes or network.max_hops is not None:
            return arborescence_term(arcs, event.source)
        edges = sorted({edge for edge, _, _ in event.arcs})
        return spanning_tree_term((*network.edges[edge], terms[edge]) for edge in edges)
    steps = steiner_steps(len({head for _, head, _ in arcs}), len(arcs), len(event.targets))
    if event.max_hops is None and steps <= MOST_STEINER_STEPS:
        return steiner_term(arcs, event.source, sorted(event.targets))
    return None


def by_diagram(model: Model, terms: Sequence[Term]) -> Term:
    try:
        diagram = diagram_of(model)
    except TooLargeError as error:
        raise TooLargeError(
            f"counting Steiner trees has a fixed limit of {MOST_STEINER_STEPS:,} steps and covers "
            f"neither max_hops nor strong=True; beyond it the exact sweep is needed, and {error}"
        ) from None
    return diagram_term(diagram, terms, "p")
