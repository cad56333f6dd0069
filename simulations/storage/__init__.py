"""Results and proofs kept on disk from one run to the next.

`store` reads and writes the files, and `proof_cache` keeps proofs in them. An entry is found again only under the same
inputs, which `keys` turns into text, and the same code, which `source_version` identifies.
"""
