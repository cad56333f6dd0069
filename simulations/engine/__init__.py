"""The compiled bandit engine. Importing this package does not load Numba; running a batch does."""
