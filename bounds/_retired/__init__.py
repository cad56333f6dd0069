"""Adapters for released names that have no successor of the same shape. Only `bounds._moved` refers to them."""
