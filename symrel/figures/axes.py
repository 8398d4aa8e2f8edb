"""What the plots share: new axes, and titles and legends that show a user's text."""

from __future__ import annotations

from typing import TYPE_CHECKING

from symrel.errors import InputError
from symrel.figures.labels import literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D

_OUR_TITLE = "formula-title"


def check_result(given: object, member: str, maker: str) -> None:
    """Refuse what lacks ``member``: most often the network, in place of a result from it."""
    if not hasattr(given, member):
        raise InputError(
            f"A value of type {type(given).__name__} cannot be drawn by this function. "
            f"Pass what symrel.{maker} returns."
        )


def new_axes(size: tuple[float, float] = (5.0, 3.6)) -> Axes:
    from matplotlib.figure import Figure

    return Figure(figsize=size, layout="constrained").add_subplot()


def add_grid(ax: Axes) -> None:
    ax.grid(visible=True, linewidth=0.5, alpha=0.5)


def set_title(ax: Axes, title: str) -> None:
    """Call it before drawing. The caller's own title stays, and one that would mislabel goes."""
    shown = literal(title, columns=52)
    if not ax.lines and not ax.get_title():
        ax.set_title(shown, fontsize="medium", usetex=False, parse_math=True, gid=_OUR_TITLE)
    elif ax.title.get_gid() == _OUR_TITLE and ax.get_title() != shown:
        ax.set_title("")


def legend_label(name: str) -> str:
    # Matplotlib hides a label that starts with an underscore, so a zero-width space leads.
    return ("\u200b" if name.lstrip().startswith("_") else "") + literal(name, 36)


def add_to_legend(ax: Axes, line: Line2D, name: str | None) -> None:
    if name is not None:
        line.set_label(legend_label(name))
        ax.legend()
