"""Why does it hold everywhere? Steps, how each is decided, and what rests on what."""
