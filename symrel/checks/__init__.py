"""Bounds, proofs, and the verdict on a claim."""
