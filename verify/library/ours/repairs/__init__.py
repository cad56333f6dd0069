"""Repaired statements, which stand beside the paper's."""
