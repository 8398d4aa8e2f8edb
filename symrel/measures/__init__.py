"""Models in, formulas out."""
