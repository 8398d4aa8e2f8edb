"""Formulas, their polynomial forms and their printers."""
