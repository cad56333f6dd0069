"""Result records in, a static site out. It computes no mathematics."""
