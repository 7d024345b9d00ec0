"""Networks and clutters from files."""

from symrel._io.reading import read_network

__all__ = ["read_network"]
