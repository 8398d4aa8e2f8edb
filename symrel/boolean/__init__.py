"""Connection matrices, path sets and disjoint products."""
