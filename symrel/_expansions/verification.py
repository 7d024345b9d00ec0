"""The proof that terms are disjoint and make up exactly an event.

If the terms are pairwise disjoint, lie inside the event and have as many states as it has, they
cover it. The event's states are counted in its decision diagram, which knows no paths or cuts.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

from symrel._engine.brute_force import works
from symrel._engine.diagram import Outcome, evaluate
from symrel._engine.models import diagram_of
from symrel._expansions.basis import Basis
from symrel._expansions.disjoint import Term
from symrel._expansions.values import disjoint_value
from symrel._model.domains import Domain, domain_of
from symrel._model.masks import Incidence, mask_of, union
from symrel._model.probabilities import Probabilities
from symrel._model.systems import Model, SetSystem, bits
from symrel._progress import progress
from symrel._settings import require_memory

_REMEMBERED = 2048


def proves(basis: Basis, terms: Sequence[Term], of_union: bool) -> bool:
    """Whether ``terms`` partition the event that some member is whole, or else its opposite."""
    halves = (Fraction(1, 2),) * len(basis.sets.elements)
    domain = domain_of(Probabilities("rational", halves, halves))
    if not all(map(_has_independent_factors, terms)) or not _lie_inside(basis, terms, of_union):
        return False
    share = disjoint_value(terms, domain.p, domain.one)
    shares = {share if of_union else 1 - share}
    if basis.model is not None:
        if not _members_are_genuine(basis, basis.model):
            return False
        outcome = _outcome(basis.model, domain)
        shares.add(outcome.works if basis.family == "paths" else outcome.fails)
    # A term that rules out the members rules out the event only if no member is missing.
    if basis.model is None or not of_union:
        shares.add(_outcome(basis.sets, domain).works)
    return len(shares) == 1 and _are_disjoint(terms)


def _outcome(model: Model, domain: Domain) -> Outcome:
    diagram = diagram_of(model)
    return evaluate(diagram.layers, domain, diagram.root)


def _has_independent_factors(term: Term) -> bool:
    factors = (term.fixed, *term.groups)
    return all(term.groups) and sum(factors) == union(factors)


def _members_are_genuine(basis: Basis, model: Model) -> bool:
    states = (mask_of(basis.numbers[e] for e in bits(member)) for member in basis.sets.members)
    if isinstance(model, SetSystem) and basis.family == "paths":
        return set(states) <= set(model.members)
    are_paths = basis.family == "paths"
    with progress(f"Checking the {basis.family}", len(basis.sets.members)) as advance:
        for state in states:
            if works(model, state if are_paths else ~state) != are_paths:
                return False
            advance()
    return True


def _lie_inside(basis: Basis, terms: Sequence[Term], of_union: bool) -> bool:
    members = Incidence(basis.sets.members)
    if of_union:
        return all(members.subsets(term.fixed) for term in terms)
    ruled_out = lru_cache(_REMEMBERED)(members.supersets)
    return all(union(map(ruled_out, term.groups)) == members.everyone for term in terms)


def _are_disjoint(terms: Sequence[Term]) -> bool:
    """Two terms are disjoint just when a group of one lies in the fixed part of the other."""
    groups = list(dict.fromkeys(group for term in terms for group in term.groups))
    number = {group: index for index, group in enumerate(groups)}
    require_memory(
        len(terms) * (len(groups) // 2 + _REMEMBERED),
        "the proof",
        "compare with symrel.reliability",
    )
    fixed_parts, known_groups = Incidence([term.fixed for term in terms]), Incidence(groups)
    inverting = Incidence([mask_of(number[group] for group in term.groups) for term in terms])
    fixing = lru_cache(_REMEMBERED)(fixed_parts.supersets)
    with progress("Comparing the terms", len(terms)) as advance:
        for index, term in enumerate(terms):
            apart = inverting.meeting(known_groups.subsets(term.fixed)) | 1 << index
            if apart | union(map(fixing, term.groups)) != fixed_parts.everyone:
                return False
            advance()
    return True
