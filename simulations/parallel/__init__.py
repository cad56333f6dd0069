"""Running independent tasks on one core, on many, or on a cluster.

`runner` is the entry point. `workers` is the code that runs in its worker processes, and `cluster` is its Dask client.
"""
