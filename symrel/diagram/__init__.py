"""Reductions, link orders and layered decision diagrams."""
