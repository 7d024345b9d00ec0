"""Networks from the literature, as NetworkX graphs. Each call returns a new graph."""

from symrel.datasets._names import load, names
from symrel.datasets._networks import abraham, arpanet, bridge, migov, rostelecom

__all__ = ["abraham", "arpanet", "bridge", "load", "migov", "names", "rostelecom"]
