"""``symrel plot``."""

import json
from typing import Annotated

from typer import Option

from symrel.cli.options import EventOptions, Input, MethodOptions
from symrel.cli.results import Json
from symrel.cli.terminal import show


def plot(
    given: Input,
    event: EventOptions,
    how: MethodOptions,
    path: Annotated[
        str, Option("--output", "-o", metavar="FILE", help="A .png, .svg or .pdf file.")
    ] = "reliability.png",
    log: Annotated[
        bool, Option("--log", help="Plot the unreliability against q = 1 - p, on log scales.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Plot the reliability against one p on every link.

    Example: symrel plot complete:5 -o k5.pdf
    """
    from symrel.figures import curves, files

    files.image_format(path)
    formula = how.derive(given, event)
    axes = curves.plot(formula, log=log)
    files.save(axes, path)
    p, values = zip(*axes.lines[0].get_xydata().tolist(), strict=True)  # type: ignore[union-attr]
    key = "reliability" if formula.name == "R" else "value"
    if log:
        p = tuple(1 - q for q in p)
        key = "unreliability" if formula.name in ("R", "Q") else "value"
    show(json.dumps({"file": path, "p": p, key: values}) if as_json else f"Wrote {path}")
