"""Exact network reliability formulas."""
