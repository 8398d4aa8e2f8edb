"""SNDlib's native network format."""

import re

from symrel.formats.writers.spelling import on_one_line
from symrel.formats.writers.values import written
from symrel.model.network import Network


def spell(name: str) -> str:
    """A name is one word, which cannot open a comment."""
    return re.sub(r"[\s()]|\A[#?]", "_", on_one_line(name))


def dump(network: Network) -> str:
    sections = {
        "NODES": [
            "{} ( {} {} )".format(x.name, *x.position) if x.position else x.name
            for x in network.nodes
        ],
        "LINKS": [
            f"{x.id} ( {x.source} {x.target} ) {written(x.capacity or 0)} 0 0 0 ( )"
            for x in network.links
        ],
        "DEMANDS": [
            f"D{number} ( {source} {target} ) 1 {written(value)} UNLIMITED"
            for number, ((source, target), value) in enumerate(network.traffic.items(), start=1)
        ],
        "ADMISSIBLE_PATHS": [],
    }
    lines = ["?SNDlib native format; type: network; version: 1.0", f"# network {network.name}"]
    for section, entries in sections.items():
        lines += ["", f"{section} (", *(f"  {entry}" for entry in entries), ")"]
    return "\n".join(lines) + "\n"
