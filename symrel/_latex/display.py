"""How result objects show in `sympy.latex` and in Jupyter."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator

#: Characters of LaTeX shown in a notebook; MathJax stalls on much more.
PREVIEW_LENGTH = 2000


class Displayable(ABC):
    """A result with LaTeX. Subclasses also define ``latex(..., document=False)``."""

    @abstractmethod
    def _math(self, abridge: bool) -> str:
        """The result for use inside math mode; quick and short if ``abridge``."""

    def _latex(self, printer: object) -> str:
        return self._math(abridge=False)

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._math(abridge=True)}$"


def abridged(pieces: Iterable[str]) -> Iterator[str]:
    """The first pieces of a formula, with dots for the rest, which is never computed."""
    length = 0
    for piece in pieces:
        length += len(piece)
        if length > PREVIEW_LENGTH:
            yield r"+ \cdots"
            return
        yield piece


def aligned(display: str) -> str:
    """Turn the output of `layout.equation` into a block that stands inside math mode."""
    return display.replace("{align*}", "{aligned}")
