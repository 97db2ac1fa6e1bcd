"""Exact algebraic Riccati equations, and spectral factors by zero and pole flipping."""

__version__ = "0.1.0"
