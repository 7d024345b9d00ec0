"""One LaTeX style for every result."""

from symrel._latex.document import latex_preamble
from symrel._latex.export import latex, preview

__all__ = ["latex", "latex_preamble", "preview"]
