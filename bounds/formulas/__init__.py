"""Formulas: read from text, compiled for each kind of arithmetic, and decided symbolically."""
