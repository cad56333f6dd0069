"""What the computations share in one process: its settings, the lock on Arb's precision, and the count of work done."""
