"""Typed, pasted or LaTeX text, cut into numbers, names and signs."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from symrel._checks import brief
from symrel.errors import InputError

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "varsigma sigma tau upsilon phi chi psi omega"
)
_GREEK = {chr(ord("α") + index): name for index, name in enumerate(_GREEK_NAMES.split())}
_GREEK |= {letter.upper(): name.title() for letter, name in _GREEK.items()}
#: Names of several letters that nobody takes for a product.
_LETTER_NAMES = {*_GREEK.values(), "lam", "lamda", "eps", "varepsilon", "varphi"}

_SIGNS = {
    "+": "+", "-": "- − – ‐ ‑", "*": r"* · ⋅ × ∙ ∗ \cdot \times", "/": "/ ÷ ∕", "^": "^ **",
    "(": "(", ")": ")", "[": "[", "]": "]", "{": r"{ \{", "}": r"} \}", "%": r"% \%",
    "frac": r"\frac \dfrac \tfrac", "exp": r"\exp", "=": "= == ≡", "<": r"< \lt", ">": r"> \gt",
    "<=": r"<= ≤ ⩽ \le \leq \leqslant", ">=": r">= ≥ ⩾ \ge \geq \geqslant",
}  # fmt: skip
_KIND = {spelling: kind for kind, spellings in _SIGNS.items() for spelling in spellings.split()}
_SMALL = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻₀₁₂₃₄₅₆₇₈₉", "0123456789-0123456789")

_LAYOUT = re.compile(
    r"""[\s\u200b]+ | \\\\\s*&? | \\[,;:!\ \[\]] | &(?=\s*[=<>\\]) | ^\$+ | \$+\s*$
    | \\(?:left|right|[bB]igg?[lr]?|displaystyle|q?quad)(?![A-Za-z]) (?:\s*\{\})?
    | \\(?:begin|end)\{(?:align|aligned|equation)\*?\}""",
    re.VERBOSE,
)
_TOKEN = re.compile(
    r"""(?P<number>(?:[0-9]+(?:\.[0-9]+|\.(?![0-9]))?|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)
    | (?P<raised>⁻?[⁰¹²³⁴-⁹]+)
    | (?P<name>[A-Za-z]+[0-9]*|[α-ωΑ-Ω][0-9]*)
    | \\[A-Za-z]+ | \\. | \*\* | [<>=]= | .""",
    re.VERBOSE | re.DOTALL,
)
_SUBSCRIPT = re.compile(
    r"(?P<small>[₀-₉]+) | _\{(?P<braced>(?:[^{}]|\{[^{}]*\})*)\}"
    r"| _(?P<bare>[0-9]+(?=[A-Za-z]_)|[^\W_⁰¹²³⁴-⁹]+)",
    re.VERBOSE,
)


class Token(NamedTuple):
    #: ``number``, ``raised`` (a superscript), ``name``, ``end`` or a key of `_SIGNS`.
    kind: str
    text: str
    position: int
    subscript: str | None = None

    @property
    def is_word(self) -> bool:
        return self.kind == "name" and self.subscript is None and _is_word(self.text)


def unreadable(text: str, position: int, reason: str) -> InputError:
    where = "the end" if position >= len(text.rstrip()) else f"character {position + 1}"
    return InputError(f"cannot read {brief(text)} at {where}: {reason}")


def tokens(text: str) -> Iterator[Token]:
    """The tokens of ``text``, and then one of the kind ``end``."""
    plain = text if text.isascii() else "".join(map(_upright, text))
    position = 0
    while position < len(text):
        if layout := _LAYOUT.match(plain, position):
            position = layout.end()
            continue
        match = _TOKEN.match(plain, position)
        assert match is not None
        start, position, found = position, match.end(), match[0]
        if match["number"]:
            yield Token("number", found.replace("−", "-"), start)
        elif match["raised"]:
            yield Token("raised", found.translate(_SMALL), start)
        elif found in _KIND or found == "exp":
            yield Token(_KIND.get(found, found), found, start)
        elif match["name"] or (found[0] == "\\" and found[1:] in _LETTER_NAMES):
            name = _GREEK.get(found[0], found[0].strip("\\")) + found[1:]
            subscript, position = _subscript(text, position)
            if run := re.fullmatch(r"([pq]+)([pq][0-9]*)", name):
                yield from (Token("name", letter, start) for letter in run[1])
                name = run[2]
            yield Token("name", name, start, subscript)
        else:
            raise unreadable(text, start, _why_unexpected(found))
    yield Token("end", "", len(text))


def _upright(character: str) -> str:
    """Letters copied from a PDF file are often from Unicode's mathematical alphabets."""
    styled = "\U0001d400" <= character <= "\U0001d7ff" or character in "µϵϕℎ"
    return unicodedata.normalize("NFKC", character) if styled else character


def _subscript(text: str, position: int) -> tuple[str | None, int]:
    match = _SUBSCRIPT.match(text, position)
    if not match:
        return None, position
    if match["small"]:
        return match["small"].translate(_SMALL), match.end()
    if label := match["bare"]:
        if re.match(r"[0-9]+[^0-9]", label):
            raise unreadable(text, position, "the subscript's end is ambiguous; put it in braces")
        return label, match.end()
    label = re.sub(r"\\(?:text|mathrm)\{([^{}]*)\}", r"\1", match["braced"]).strip()
    if not label or not label.isprintable():
        raise unreadable(text, position, "the subscript is empty or cannot be printed")
    tight = ",".join(part.strip() for part in label.split(","))
    return tight if re.fullmatch(r"[A-Za-z0-9,()]+", tight) else label, match.end()


def _why_unexpected(found: str) -> str:
    if found == ",":
        return "a comma has no meaning here; write decimals with a point"
    if found == "_":
        return "write a subscript as in p_1 or p_{1,2}"
    if found.isalpha():
        name = unicodedata.name(found, "a letter").lower()
        return f"{found!r} is {name}, but symbols have Latin or Greek names"
    return f"{brief(found)} has no meaning in a polynomial"


def _is_word(name: str) -> bool:
    letters = name.rstrip("0123456789")
    return len(letters) > 1 and letters not in _LETTER_NAMES


def refuse_hidden_products(typed: Iterable[Token], others: Iterable[str] = ()) -> None:
    """Refuse ``ab`` as a name, and ``2e1`` as a number, where other names suggest a product.

    ``others`` are the names of symbols that were not typed, and so are beyond doubt.
    """
    certain, typed = set(others), list(typed)
    names = {token.text for token in typed if token.kind == "name" and token.subscript is None}
    words = sorted(name for name in names - certain if _is_word(name))
    names |= certain
    markers = {name[0] for name in names if re.fullmatch("[eE][0-9]*", name)}
    for token in typed:
        if token.kind == "number" and not markers.isdisjoint(token.text):
            raise InputError(
                f"{brief(token.text)} is ambiguous beside a symbol of that letter: "
                "write * before the symbol, or the number with a power of 10"
            )
    for token, after in pairwise(typed):
        is_short_word = token.is_word and len(token.text.rstrip("0123456789")) <= 3
        if is_short_word and after.kind in ("^", "raised") and token.text not in certain:
            raise InputError(
                f"a power of {brief(token.text)} is ambiguous: write * between the factors of a "
                "product, or brackets round one symbol"
            )
    holders: dict[str, int] = {}
    for name in names - _LETTER_NAMES:
        for letter in set(name):
            holders[letter] = holders.get(letter, 0) + 1
    for word in words:
        letters = word.rstrip("0123456789")
        shared = word == letters and all(holders[letter] > 1 for letter in letters)
        if shared or not names.isdisjoint(letters):
            raise InputError(
                f"{brief(word)} is ambiguous: write * between the factors of a product, "
                "or name the symbol with a subscript, as in p_{name}"
            )
