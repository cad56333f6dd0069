"""The paper's own proofs. A file named after a claim defines `ROUTES`. Those that start with _ hold shared steps."""
