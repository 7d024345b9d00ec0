"""A formula as it is typed or copied from a paper, brought into the notation of plain text."""

import re

from symrel._cuts.shape import Shape

_COMMENT = re.compile(r"[#%].*")
_LAYOUT = re.compile(
    r"\\(?:begin|end|label|tag|phantom)\{[^{}]{0,100}\}|\\displaybreak(?:\[[0-4]\])?"
    r"|\\(?:[Bb]igg?[lr]?|left|right|q?quad|nonumber)\b"
    r"|\\[\\,;! \[\]]|[&$]|\{\}"
)
_SCRIPT = r"(?:\{([^{}]{0,200})\}|([0-9]))"
_RELIABILITY = re.compile(rf"R\(\s*G_(?:\{{([0-9]{{1,3}})\}}|([0-9]))(?:\^{_SCRIPT}|('))?\s*\)")
_SEPARATION = re.compile(rf"([xy])(?:\^\{{\(([0-9]{{1,3}})\)\}})?_{_SCRIPT}")
_REPLACEMENTS = (
    (r"\\mid\b", "|"),
    (r"\\(?:cdot|times)\b|[·×]", "*"),
    ("−", "-"),
    (r"\\mathbf\{1\}", "1"),
    (r"\\overline\{([0-9, ]{1,200})\}", r"\1*"),
    (r"\\[td]?frac\{([0-9]{1,200})\}\{([0-9]{1,200})\}", r"(\1/\2)"),
    (r"G('|\^\{[^{}]{0,200}\}|\^[0-9])(_[0-9]|_\{[0-9]{1,3}\})", r"G\2\1"),
)


def plain_text(text: str, shape: Shape) -> str:
    """The right side of ``R(G) = ...``. In LaTeX, a prime or a 1 merges the whole cut."""
    text = _LAYOUT.sub(" ", _COMMENT.sub("", text))
    for pattern, replacement in _REPLACEMENTS:
        text = re.sub(pattern, replacement, text)
    finest, coarsest = (sign.join(map(str, range(1, shape.h + 1))) for sign in ("|", ","))

    def reliability(found: re.Match[str]) -> str:
        partition = found[3] or found[4] or found[5] or finest
        partition = coarsest if partition in ("'", "1") else partition
        return f"R{found[1] or found[2]}[{partition}]"

    text = _RELIABILITY.sub(reliability, text)
    text = _SEPARATION.sub(lambda x: f"{x[1]}{x[2] or ''}[{x[3] or x[4]}]", text)
    # The lines before the left side are a preamble or a legend.
    return " ".join(re.split(r"(?m)^[ \t]*R\(G\)\s*=", text, maxsplit=1)[-1].split()).rstrip(" .,")
