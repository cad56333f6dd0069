"""Laws that are computed in floating point. Evidence about them is never certified."""
