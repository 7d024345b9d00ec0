"""Symbolic computer algebra for network reliability."""

from importlib import import_module
from importlib.util import find_spec
from typing import Any

__version__ = "0.1.0"

_MODULES = ("audit", "bounds", "datasets", "plot")
_PACKAGES = (
    "errors", "_settings", "_exact", "_cuts", "_expansions", "_proof", "_io", "_asymptotics",
    "_importance", "_sweep", "_model", "_latex",
)  # fmt: skip


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return import_module(f"symrel.{name}")
    for package in () if name.startswith("_") else _PACKAGES:
        if find_spec(f"symrel.{package}"):
            module = import_module(f"symrel.{package}")
            if name in getattr(module, "__all__", ()):
                return getattr(module, name)
    raise AttributeError(f"module 'symrel' has no attribute {name!r}")
