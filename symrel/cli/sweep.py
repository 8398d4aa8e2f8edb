"""``symrel sweep``."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Annotated, Any, cast

from typer import Argument, Option

from symrel.cli.delay import DelayOptions, SurveyOptions, figures
from symrel.cli.files import Plot, save_plot
from symrel.cli.options import Input, text_option
from symrel.cli.results import Output
from symrel.cli.terminal import note, number, table
from symrel.cli.workers import Workers
from symrel.errors import InputError
from symrel.model.numbers import exact_number

if TYPE_CHECKING:
    from symrel.studies.sweep import Curve, Sweep

_HEADINGS = {"traffic": "traffic x", "capacity": "capacity x", "links": "links added"}
_COLUMNS = ("reliability", "connected", "not_overloaded", "timely", "mean_delay")


@dataclass(frozen=True)
class Inputs(Input):
    file: Annotated[  # type: ignore[assignment]
        list[str], Argument(metavar="FILE...", help="Network files, or families such as grid:4x4.")
    ]


def sweep(
    given: Inputs,
    load: DelayOptions,
    how: SurveyOptions,
    output: Output,
    workers: Workers,
    vary: Annotated[str, Option(metavar="WHAT", help="traffic, capacity or links.")] = "traffic",
    values: Annotated[
        str | None,
        text_option("--values", "LIST", "Factors, or links to add: 1,2,5 or FIRST:LAST[:STEP]."),
    ] = None,
    plot: Plot = None,
) -> None:
    """Follow delay reliability as traffic, capacity or the number of links grows.

    Example: symrel sweep ring:5 --p 0.9 --capacity 20 --traffic uniform:1 --max-delay 0.2
    """
    from symrel.figures.sweeps import plot_sweep
    from symrel.studies import sweep as library

    networks = [replace(cast(Input, given), file=file).network for file in given.file]
    steps = None if values is None else _parse_values(values)
    with workers.executor() as executor:
        found = library.sweep(
            networks, vary, steps, executor=executor, **load.arguments, **vars(how)
        )
    for network, curve in zip(networks, found.curves, strict=True):
        note(*(x for x in curve.points[0].notes if x not in network.notes))
    text = "\n\n".join(_as_text(found, curve) for curve in found.curves)
    with output.emitting(_as_json(found) if output.as_json else text):
        save_plot(lambda: plot_sweep(found), plot)


def _parse_values(text: str) -> Iterator[Fraction | str]:
    for piece in text.split(","):
        if ":" not in piece:
            yield piece.strip()
            continue
        first, last, *rest = (exact_number(x, "A number in --values") for x in piece.split(":"))
        step = rest[0] if rest else 1
        if len(rest) > 1 or step <= 0 or last < first:
            raise InputError(f"--values has {piece!r}. Write a rising range, such as 0.5:2:0.25.")
        yield from (first + k * step for k in range((last - first) // step + 1))


def _as_text(found: "Sweep", curve: "Curve") -> str:
    first = curve.points[0]
    kind, digits = "exact", 10
    rows = [[_HEADINGS[found.vary], *(name.replace("_", " ") for name in _COLUMNS)]]
    if first.interval:
        kind, digits = f"Monte Carlo estimates from {first.samples:,} samples, seed {first.seed}", 6
        rows[0].append("95% interval of reliability")
    for value, point in zip(found.values, curve.points, strict=True):
        cells = (getattr(point, name) for name in _COLUMNS)
        rows.append(
            [number(float(value)), *("-" if x is None else f"{x:.{digits}g}" for x in cells)]
        )
        if point.interval:
            rows[-1].append("{:.6g} to {:.6g}".format(*point.interval))
    lines = [
        f"{curve.name}: mean delay below {number(float(found.max_delay))} ({kind})",
        table(rows),
    ]
    if curve.added:
        lines.append(
            "Added in turn: " + ", ".join(f"{x.source} -- {x.target}" for x in curve.added)
        )
    return "\n".join(lines)


def _as_json(found: "Sweep") -> dict[str, Any]:
    curves = [
        {
            "name": curve.name,
            "points": [figures(point) for point in curve.points],
            "added": [[link.source, link.target] for link in curve.added],
        }
        for curve in found.curves
    ]
    kind = int if found.vary == "links" else float
    return {"vary": found.vary, "values": [kind(x) for x in found.values], "curves": curves}
