"""Calls to libraries' parsers, which raise errors of any kind on a damaged file."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from defusedxml import DefusedXmlException

from symrel.errors import InputError, SymrelError


@contextmanager
def parsing(format: str) -> Iterator[None]:
    """Turn whatever goes wrong inside into an InputError."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (SymrelError, MemoryError):
        raise
    except Exception as error:
        if isinstance(error.__cause__ or error, DefusedXmlException):
            raise InputError("XML entities are refused, as they can expand without end") from None
        cause = " ".join(str(error).split())[:150] or type(error).__name__
        raise InputError(f"not valid {format}: {cause}") from None
