"""The audit of the paper's printed proofs, step by step. It finds faults, and proves no claim."""
