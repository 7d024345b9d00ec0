"""``symrel reliability``."""

import sys
from dataclasses import replace
from numbers import Number
from typing import Annotated, Any

import typer

import symrel
from symrel._checks import check_choice
from symrel._cli.analyses import AnalysisOptions, run_analyses
from symrel._cli.network import NetworkOptions
from symrel._cli.output import OutputOptions, Section
from symrel._cli.problem import Problem
from symrel.errors import InputError, TooLargeError

_FORMS = ("power", "N", "F", "C", "H")
_PROBABILITIES = ("p", "q", "p_column", "q_column")


def command(
    network: NetworkOptions,
    *,
    polynomial: Annotated[
        bool, typer.Option("--polynomial", help="Give the polynomial in p, whatever the file says.")
    ] = False,
    form: Annotated[
        str | None, typer.Option(metavar="|".join(_FORMS), help="The form of the polynomial.")
    ] = None,
    per_edge: Annotated[
        bool, typer.Option("--per-edge", help="Give each edge a symbol of its own.")
    ] = False,
    method: Annotated[
        str, typer.Option(metavar="NAME", help="auto, sweep, cuts, factoring or enumerate.")
    ] = "auto",
    max_cut: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="The largest vertex cut to split at.")
    ] = None,
    analyses: AnalysisOptions,
    output: OutputOptions,
) -> None:
    """Compute the exact probability that the terminals are connected.

    The result is a number if the file, --p or --q gives numbers, and else a formula.
    """
    if form is not None:
        form = form.upper() if len(form) == 1 else form.lower()
        check_choice("--form", form, _FORMS)
    polynomial = polynomial or form is not None
    if polynomial and per_edge:
        raise InputError("give --per-edge or --polynomial and its --form, not both")
    if polynomial or per_edge:
        network.refuse(_PROBABILITIES, "with --per-edge" if per_edge else "with --polynomial")
    problem = network.load(probabilities=not (polynomial or per_edge))
    algorithm = {"method": method, "max_cut": max_cut}
    if per_edge:
        problem = _with_edge_symbols(problem)
    if analyses.replace_exact_value and not (polynomial or per_edge):
        results = []
    elif not problem.probabilities and str(problem.event.get("node_p", True)) in ("True", "p"):
        results = [_polynomial(problem, form or "power", algorithm)]
    elif polynomial:
        raise InputError("a polynomial has one variable: write --node-p same, or drop --polynomial")
    else:
        results = _values(problem, algorithm, output)
    output.write(
        "reliability", problem.summary(), *results, *run_analyses(analyses, problem, output)
    )


def _with_edge_symbols(problem: Problem) -> Problem:
    if problem.event.get("node_p") is True:
        raise InputError("with --per-edge, edges share no probability; give --node-p a symbol")
    symbols = symrel.edge_symbols(problem.system)
    origin = problem.origin.replace("the symbol p", "a symbol for each element", 1)
    return replace(problem, probabilities={"p": symbols}, origin=origin)


def _polynomial(problem: Problem, form: str, algorithm: dict[str, Any]) -> Section:
    event = problem.event | ({"node_p": True} if "node_p" in problem.event else {})
    result = symrel.reliability_polynomial(problem.system, problem.terminals, **event, **algorithm)
    return Section(
        text=lambda: f"Reliability: {result.text(form)}",
        latex=lambda: result.latex(form),
        data=lambda: {
            "reliability": result.text(form),
            "form": form,
            "coefficients": result.coefficients(form),
        },
        table=lambda: [("index", "coefficient"), *enumerate(result.coefficients(form))],
    )


def _values(problem: Problem, algorithm: dict[str, Any], output: OutputOptions) -> list[Section]:
    from symrel._exact.reliability import both

    try:
        works, fails = both(problem.system, problem.terminals, **problem.arguments, **algorithm)
    except TooLargeError:
        if not problem.is_symbolic or algorithm["method"] == "enumerate":
            raise
        return [_compact(problem, algorithm)]
    if not isinstance(works, Number):
        return [output.value("Reliability", "R", works)]
    table = [("reliability", "unreliability"), (works, fails)]
    return [
        _number("Reliability", "R", works, fails, output),
        replace(_number("Unreliability", "1 - R", fails, works, output), table=lambda: table),
    ]


def _number(title: str, symbol: str, value: Any, other: Any, output: OutputOptions) -> Section:
    """A float of 1 or 0 must not pass for certainty."""
    section = output.value(title, symbol, value)
    if isinstance(value, float) and value == 1 and other:
        return replace(section, text=lambda: f"{title}: {value:#.{output.digits}g}")
    if isinstance(value, float) and value < sys.float_info.min:
        return replace(section, text=lambda: f"{title}: 0 (or below 1e-307; --exact tells which)")
    return section


def _compact(problem: Problem, algorithm: dict[str, Any]) -> Section:
    formula = symrel.compact_formula(
        problem.system, problem.terminals, **problem.arguments, **algorithm
    )
    return Section(
        text=lambda: f"Reliability, in steps, since it is too long to expand:\n{formula}",
        latex=formula.latex,
        data=lambda: {"steps": formula.steps, "reliability": formula.value},
    )
