"""``symrel info``."""

import gc
from dataclasses import asdict, replace

from symrel.cli.options import EventOptions, Input
from symrel.cli.results import Output


def info(given: Input, event: EventOptions, output: Output) -> None:
    """Say what was understood of a file, and how hard the exact job looks.

    Example: symrel info grid:8x8
    """
    from symrel.measures.info import info

    # Searching the many small objects of a large network for cycles would double the time.
    gc.disable()
    try:
        found = replace(info(given.with_chances, **event.arguments), format=given.understood.format)
    finally:
        gc.enable()
    output.emit(asdict(found) if output.as_json else str(found))
