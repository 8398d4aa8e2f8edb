"""``symrel assign``."""

import math
from typing import TYPE_CHECKING, Annotated, Any

from symrel.cli.files import save_network
from symrel.cli.measures import PacketBits, Traffic
from symrel.cli.options import Input, Source, Target, text_option
from symrel.cli.results import Output
from symrel.cli.terminal import note, table

if TYPE_CHECKING:
    from symrel.studies.assign import Assignments


def assign(
    given: Input,
    output: Output,
    total: Annotated[str, text_option("--total", "C", "The capacity, or the budget, to share.")],
    source: Source = None,
    target: Target = None,
    traffic: Traffic = None,
    packet_bits: PacketBits = None,
    exponent: Annotated[
        str | None, text_option("--exponent", "H", "Add the rule for delay to the power H.")
    ] = None,
    save: Annotated[
        str | None, text_option("--save", "FILE", "Save the network with the best capacities.")
    ] = None,
) -> None:
    """Share capacity out among the links by each classic rule, and rank the rules.

    Example: symrel assign bridge --p 0.9 --traffic uniform:1 --total 60 --save sized.toml
    """
    from symrel.formats.writers import output_format
    from symrel.studies.assign import assign

    if save is not None:
        output_format(save)
    found = assign(
        given.network,
        total,
        exponent=exponent,
        traffic=traffic,
        packet_bits=1 if packet_bits is None else packet_bits,
        source=source,
        target=target,
    )
    note(*found.notes)
    with output.emitting(_as_json(found) if output.as_json else _as_text(found)):
        save_network(found.rules[found.best].network, save)


def _as_json(found: "Assignments") -> dict[str, Any]:
    def finite(value: float | None) -> float | None:
        return None if value == math.inf else value

    rules = {
        name: {
            "capacities": [float(size) for size in rule.capacities],
            "delays": [finite(delay) for delay in rule.delays],
            "mean_delay": finite(rule.mean_delay),
            "performance_index": rule.performance_index,
        }
        for name, rule in found.rules.items()
    }
    links = [link.id for link in found.rules[found.best].network.links]
    return {"best": found.best, "links": links, "loads": [*map(float, found.loads)], "rules": rules}


def _as_text(found: "Assignments") -> str:
    def delay(value: float | None) -> str:
        return "idle" if value is None else "overloaded" if value == math.inf else f"{value:.4g}"

    network, rules = found.rules[found.best].network, found.rules.values()
    rows = [
        ["", "", *(cell for name in found.rules for cell in (name, ""))],
        ["link", "load", *["capacity", "delay"] * len(rules)],
    ]
    for index, link in enumerate(network.links):
        cells = ((f"{float(x.capacities[index]):.6g}", delay(x.delays[index])) for x in rules)
        rows.append([link.id, f"{float(found.loads[index]):.6g}", *(y for x in cells for y in x)])
    rows.append(["mean delay", "", *(cell for x in rules for cell in ("", delay(x.mean_delay)))])
    rows.append(["PI", "", *(cell for x in rules for cell in (f"{x.performance_index:.6f}", ""))])
    ends = f"from {network.source} to {network.target}"
    return f"{table(rows)}\n\nBest by the performance index (PI) {ends}: {found.best}"
