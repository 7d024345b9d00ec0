"""From a file to its bytes, and from bytes to text."""

import codecs
import gzip
import io
import re
import zlib
from typing import IO

from symrel._checks import brief
from symrel._io.limits import MAX_BYTES, require_at_most
from symrel.errors import InputError

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding=["']([\w-]{1,30})["']""")
_WORD = re.compile(r"[^\W\d_]+")
_PUNCTUATION = set("\u00a0\u00ad«»‘’“”„–—…•·°№€×")
_FENCED = re.compile(r"\A(\s*+)```\w*(\n.*\n)```\s*\Z", re.DOTALL)
_NON_ASCII = re.compile(rb"[\x80-\xff]+")
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f\x7f\ud800-\udfff]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\u00ad\u202a-\u202e]")


def read_bytes(stream: IO) -> bytes:
    """All of a stream, unpacked if it is gzipped. An endless one is refused."""
    data = _bounded(stream, "bytes")
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        return _bounded(gzip.open(io.BytesIO(data)), "bytes when unpacked")
    except (OSError, EOFError, zlib.error):
        raise InputError("the gzip data is damaged") from None


def _bounded(stream: IO | gzip.GzipFile, what: str) -> bytes:
    data = bytearray()
    while chunk := stream.read(2**20):
        data += chunk.encode(errors="surrogatepass") if isinstance(chunk, str) else chunk
        require_at_most(len(data), MAX_BYTES, what)
    return bytes(data)


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """Text with ``\\n`` for line ends, without invisible marks or a Markdown fence."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_encoding(data, notes)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        raise InputError(
            f"line {_line_at(data, error.start)}: the text is not valid {encoding}; "
            "name the right encoding with --encoding"
        ) from None
    except (LookupError, ValueError, TypeError):
        raise InputError(f"there is no text encoding called {brief(encoding)}") from None
    text = re.sub("\r*\n|[\r\x0b\x0c\x85\u2028\u2029]", "\n", re.sub("\r+", "\r", text))
    text = _FENCED.sub(r"\1\2", _INVISIBLE.sub("", text.rstrip("\x1a")))
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(
            f"line {line}: found the control character {control[0]!a}; "
            "this is not a text file, or it needs --encoding"
        )
    return text


def _line_at(data: bytes, position: int) -> int:
    return data.count(b"\n", 0, position) + 1


def _unmarked_encoding(data: bytes, notes: list[str]) -> str:
    start = data[:4096]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > 4 * min(even, odd) + len(start) // 50:
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        data.decode()
    except UnicodeDecodeError as error:
        first = error.start
    else:
        return "utf-8"
    declared = _DECLARED.match(data)
    if declared and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    if 0 in start:
        raise InputError("this is a binary file of a kind that symrel does not read")
    if page := _code_page(data):
        notes.append(f"read as Windows-{page}; --encoding chooses another encoding")
        return f"cp{page}"
    raise InputError(
        f"line {_line_at(data, first)}: the text is not UTF-8 and its encoding is unclear; "
        "give --encoding, such as cp1251 for Cyrillic or cp1252 for Western European"
    )


def _code_page(data: bytes) -> int | None:
    """Cyrillic words are all non-ASCII; Western ones have an accent among ASCII letters."""
    # In a file pasted together from two encodings, one name would become two nodes.
    if any(run.decode(errors="ignore").encode() == run for run in set(_NON_ASCII.findall(data))):
        return None
    for page, is_plausible in ((1251, _is_cyrillic), (1252, _is_western)):
        text = data.decode(f"cp{page}", errors="replace")
        signs = {sign for sign in set(text) if not sign.isascii() and not sign.isalpha()}
        words = {word for word in set(_WORD.findall(text)) if not word.isascii()}
        if signs <= _PUNCTUATION and is_plausible(words):
            return page
    return None


def _is_cyrillic(words: set[str]) -> bool:
    # KOI8-R has its capitals where Windows-1251 has its small letters.
    return any(len(word) > 1 for word in words) and all(
        re.fullmatch("[А-яЁёЄєІіЇїЎўҐґ]+", word) and not (word[0].islower() and word[2:].isupper())
        for word in words
    )


def _is_western(words: set[str]) -> bool:
    mixed = [word for word in words if re.search("[A-Za-z]", word)]
    others = words.difference(mixed)
    return all(word.isalpha() for word in mixed) and (
        not others or (bool(mixed) and all(len(word) == 1 for word in others))
    )
