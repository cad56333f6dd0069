"""This project's own bounds. docs/sharp-bounds.md has their proofs in prose."""
