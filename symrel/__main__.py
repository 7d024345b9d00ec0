"""``python -m symrel``."""

import sys

from symrel._cli import main

if __name__ == "__main__":
    sys.exit(main())
