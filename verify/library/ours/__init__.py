"""This project's own bounds on order statistics and quantiles, which are sharper than those in `paper/`.

Each file defines one `CLAIM`. `derivations/` has their checked proofs, and docs/sharp-bounds.md has them in prose.
"""
