"""Further analyses that ``symrel reliability`` adds to its result."""

from dataclasses import dataclass

from symrel._cli.output import OutputOptions, Section
from symrel._cli.problem import Problem


@dataclass(kw_only=True)
class AnalysisOptions:
    """Each field is an option of ``symrel reliability``."""

    @property
    def replace_exact_value(self) -> bool:
        """Whether an analysis was asked for that must work where exact methods do not."""
        return False


def run_analyses(
    options: AnalysisOptions, problem: Problem, output: OutputOptions
) -> list[Section]:
    """The sections that ``options`` ask for."""
    return []
