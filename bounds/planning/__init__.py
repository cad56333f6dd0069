"""Guarantees on Q-SAR's error that are far tighter than Theorem 4. docs/planner.md has the proofs."""
