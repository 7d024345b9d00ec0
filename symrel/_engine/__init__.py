"""Reductions, layered diagrams and their evaluation."""
