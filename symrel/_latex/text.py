"""Users' text in LaTeX. It comes out as that text, never as commands."""

import re

_IN_TEXT = {
    "\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}",
} | {sign: "\\" + sign for sign in "_%&#${}"}  # fmt: skip

# MathJax reads no commands inside \text, so in formulas these signs stand outside it.
_IN_MATH = {
    "\\": r"\backslash{}", "^": r"\hat{\ }", "~": r"{\sim}", "<": "{<}", ">": "{>}", "|": "{|}",
} | {sign: "\\" + sign for sign in "_%&#${}"}  # fmt: skip

_MATH_SIGN = re.compile("([" + re.escape("".join(_IN_MATH)) + "])")


def _printable(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def escape(text: str) -> str:
    """``text`` for a paragraph or a table cell."""
    return "".join(_IN_TEXT.get(character, character) for character in _printable(text))


def math_label(text: str) -> str:
    """``text`` for a formula. Numbers and single letters are set as mathematics."""
    if re.fullmatch(r"([0-9]+|[A-Za-z])(,([0-9]+|[A-Za-z]))*", text):
        return text
    pieces = filter(None, _MATH_SIGN.split(_printable(text)))
    return "".join(_IN_MATH.get(piece) or rf"\text{{{piece}}}" for piece in pieces)


def spelled(character: str) -> str:
    """What stands for a character that no font at hand has."""
    return f"[U+{ord(character):04X}]"
