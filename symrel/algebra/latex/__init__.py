"""LaTeX for papers and notebooks. Fragments are ASCII and need only amsmath."""

from symrel.algebra.latex.displays import equation, equations
from symrel.algebra.latex.pages import document, legend
from symrel.algebra.latex.pieces import inline
from symrel.algebra.latex.previews import notebook
from symrel.algebra.latex.text import escape

__all__ = ["document", "equation", "equations", "escape", "inline", "legend", "notebook"]
