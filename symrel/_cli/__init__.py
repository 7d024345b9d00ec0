"""The command line."""

from collections.abc import Sequence

_INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run ``symrel`` and return its exit status."""
    try:
        # Imported here, so that Ctrl-C is quiet while the libraries load too.
        from symrel._cli.app import run

        return run(arguments)
    except KeyboardInterrupt:
        return _INTERRUPTED
