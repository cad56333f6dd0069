"""The language in which derivations are written. Tactics only call the kernel, so they are not trusted.

A bug here can lose a proof, but cannot make one. `writing` has a derivation's lines, `lemmas` turns a derivation into a
theorem that others can cite, and `logic` handles quantifiers for both.
"""
