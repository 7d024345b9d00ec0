"""One LaTeX style for every result."""
