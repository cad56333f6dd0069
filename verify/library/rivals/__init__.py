"""Bounds from other work, aligned to the paper's rank. docs/rivals.md names the source of each formula."""
