"""Results and proofs kept on disk from one run to the next."""
