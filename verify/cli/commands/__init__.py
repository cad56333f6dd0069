"""The commands, each in the file of its name. `built_in_claims` has `all`, `list` and the command of each claim.

A command reads its options, calls the Python API, and prints the result. It returns its exit status, or None for 0. Its
docstring is its `--help`. It imports the API and its view only when it runs, because those load SymPy.
"""
