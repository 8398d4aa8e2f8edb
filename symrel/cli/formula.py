"""``symrel formula``."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from symrel.cli.options import EventOptions, Input, MethodOptions
from symrel.cli.results import LatexOptions, Output
from symrel.cli.terminal import fold, number, table

if TYPE_CHECKING:
    from symrel.algebra.formula import Formula
    from symrel.model.parts import Part


def formula(
    given: Input,
    event: EventOptions,
    how: MethodOptions,
    output: Output,
    latex: LatexOptions,
    unreliability: Annotated[
        bool, Option("--unreliability", help="Give the chance of failure.")
    ] = False,
) -> None:
    """Derive the exact formula in p_i and q_i.

    Example: symrel formula examples/bridge.toml --document -o bridge.tex
    """
    result = how.derive(given, event)
    if unreliability:
        result = result.complement()
    output.emit(present(result, latex, as_json=output.as_json), given.file)


def present(result: "Formula", latex: LatexOptions, *, as_json: bool) -> str | dict[str, Any]:
    """A formula as text, LaTeX or JSON."""
    if as_json:
        extra = {"latex": result.latex(document=latex.document)} if latex.wanted else {}
        return _as_json(result) | extra
    if latex.wanted:
        return result.latex(document=latex.document)
    lines = [f"{result.title} ({result.method})", "", *map(fold, str(result).splitlines())]
    if all(part.p is not None for part in result.parts):
        lines.append(f"  = {number(result.evaluate())}")
    return "\n".join([*lines, "", legend(result.parts)])


def legend(parts: Sequence["Part"]) -> str:
    rows = [
        (
            f"p_{part.subscript}",
            f"{part.kind} {part.name}",
            (" -> " if part.directed else " -- ").join(part.ends or ()),
        )
        for part in parts
    ]
    return f"Each part works with chance p and fails with chance q = 1 - p:\n{table(rows)}"


def _as_json(result: "Formula") -> dict[str, Any]:
    from symrel.algebra.listing import MAX_FLAT_SIZE
    from symrel.algebra.text import to_text

    listing = result._listing(MAX_FLAT_SIZE)
    return {
        "expression": to_text(listing.result),
        "definitions": [[name.name, to_text(value)] for name, value in listing.definitions],
        "terms": result.terms,
        "method": result.method,
        "symbols": {f"p_{part.subscript}": part.id for part in result.parts},
    }
