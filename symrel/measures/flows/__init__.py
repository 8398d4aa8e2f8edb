"""Capacity: the performance index, and the chance that a demand gets through."""
