"""``symrel paths``."""

from typing import Annotated

from typer import Option

from symrel.cli.options import EventOptions, Input, MaxTerms
from symrel.cli.results import Output
from symrel.cli.terminal import note
from symrel.model.limits import DEFAULT_MAX_TERMS


def paths(
    given: Input,
    event: EventOptions,
    output: Output,
    max_size: Annotated[
        int | None, Option(metavar="N", min=0, help="Only the sets of at most N parts.")
    ] = None,
    max_terms: MaxTerms = DEFAULT_MAX_TERMS,
) -> None:
    """List the minimal path sets, smallest first.

    Example: symrel paths examples/arpa.toml --max-size 4
    """
    from symrel.measures import reliability
    from symrel.model.event import make_event

    chosen = make_event(given.network, **event.arguments)
    if reason := reliability.why_impossible(chosen):
        note(reason)
    sets = reliability.paths(
        given.network, **event.arguments, max_size=max_size, max_terms=max_terms
    )
    heading = f"{given.network.name}: {chosen.description} (minimal paths: {len(sets):,})"
    text = "\n".join([heading, *(", ".join(parts) for parts in sets)])
    output.emit({"sets": sets} if output.as_json else text, given.file)
