"""``symrel erlang``."""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from symrel.cli.files import Plot, save_network, save_plot
from symrel.cli.measures import Routing, Rule, Traffic
from symrel.cli.options import Input, MaxTerms, text_option
from symrel.cli.results import Output
from symrel.cli.terminal import note, table
from symrel.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from symrel.measures.calls.erlang import FixedPoint


def erlang(
    given: Input,
    output: Output,
    traffic: Traffic = None,
    unit: Annotated[
        str, Option("--unit", metavar="UNIT", help="The traffic's unit: erlang or ccs.")
    ] = "erlang",
    circuits: Annotated[
        str | None, text_option("--circuits", "N", "Give each link this many circuits.")
    ] = None,
    grade: Annotated[
        str | None, text_option("--grade", "B", "Find circuits that keep each pair's loss to B.")
    ] = None,
    rule: Rule = None,
    routing: Routing = None,
    save: Annotated[
        str | None, text_option("--save", "FILE", "Save the network with its circuits and p.")
    ] = None,
    plot: Plot = None,
    max_terms: MaxTerms = 1_000_000,
) -> None:
    """Find link loads and call blocking from traffic and circuits, by the Erlang fixed point.

    Example: symrel erlang ring:5 --routing shortest:1 --traffic uniform:10 --grade 1%
    """
    from symrel.formats.writers import output_format
    from symrel.measures.calls.erlang import erlang

    if given.p is not None:
        raise InputError("This command finds each link's p from the traffic. Leave --p out.")
    if save is not None:
        output_format(save)
    found = erlang(
        given.network,
        traffic=traffic,
        unit=unit,
        circuits=circuits,
        rule="soc" if rule is None else rule,
        routing=routing,
        grade=grade,
        max_terms=max_terms,
    )
    note(*found.notes)
    with output.emitting(_as_json(found) if output.as_json else _as_text(found)):
        if not found.settled and (save or plot):
            raise InputError("The fixed point did not settle, so nothing is saved or drawn.")
        save_network(found.network, save)
        save_plot(lambda: _draw(found), plot)


def _draw(found: "FixedPoint") -> "Axes":
    from symrel.figures.heat_map import heat_map

    ends = {node for pair in found.pairs for node in pair}
    nodes = [name for name in found.network.node_index if name in ends]
    return heat_map(found.pairs, nodes=nodes, title=f"{found.network.name}: the Erlang fixed point")


def _as_json(found: "FixedPoint") -> dict[str, Any]:
    traffic = found.network.traffic
    return {
        "blocking": found.blocking,
        "settled": found.settled,
        "iterations": found.iterations,
        "unit": found.unit,
        "links": {name: vars(link) for name, link in found.links.items()},
        "pairs": [
            {"source": start, "target": end, "traffic": float(traffic[start, end]), "blocking": x}
            for (start, end), x in found.pairs.items()
        ],
    }


def _as_text(found: "FixedPoint") -> str:
    unit = "CCS" if found.unit == "ccs" else "erlangs"
    links = [["link", "circuits", f"offered ({unit})", "carried", "blocking"]]
    for name, x in found.links.items():
        figures = (f"{value:.6g}" for value in (x.offered, x.carried, x.blocking))
        links.append([name, str(x.circuits), *figures])
    pairs = [["from", "to", f"traffic ({unit})", "blocking"]]
    for pair, value in found.pairs.items():
        pairs.append([*pair, f"{float(found.network.traffic[pair]):.6g}", f"{value:.6g}"])
    state = "settled at" if found.settled else "NOT SETTLED at"
    summary = [
        ["Blocking of all traffic", f"{found.blocking:.6g}"],
        ["Circuits", str(sum(link.circuits for link in found.links.values()))],
        ["Method", f"Erlang fixed point, an approximation: {state} iteration {found.iterations}"],
    ]
    return "\n\n".join(map(table, (links, pairs, summary)))
