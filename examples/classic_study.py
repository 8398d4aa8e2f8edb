"""The classic study of three networks with 20 nodes and 29 links.

It plots their delay reliability while traffic grows, capacity grows, and links are added.

Usage: python examples/classic_study.py FOLDER [--quick]
"""

import argparse
import random
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import networkx as nx

import symrel

NODES, LINKS, P = 20, 29, 0.9
LOAD = {"traffic": "random:0-30", "capacity": 8192, "packet_bits": 4, "max_delay": 0.004}
SWEEPS = {
    "traffic": [tenths / 10 for tenths in range(4, 23)],
    "capacity": [twentieths / 20 for twentieths in range(10, 31)],
    "links": range(11),
}


def ring_with_chords():
    graph = nx.cycle_graph(range(1, NODES + 1))
    free = [pair for pair in combinations(graph, 2) if not graph.has_edge(*pair)]
    graph.add_edges_from(random.Random(0).sample(free, LINKS - NODES))
    return graph


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="where the three plots go")
    parser.add_argument("--quick", action="store_true", help="search and sample only briefly")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    steps, samples = (20, 300) if arguments.quick else (3_000, 100_000)

    dodecahedron = symrel.family("dodecahedron")
    best = symrel.design(nodes=NODES, links=LINKS, p=P, seed=0, max_steps=steps)
    networks = {
        "Ring with random chords": ring_with_chords(),
        "Dodecahedron less one link": replace(dodecahedron, links=dodecahedron.links[:LINKS]),
        "Best connected found by search": best.network,
    }
    for name, network in networks.items():
        connected = symrel.reliability(network, terminals="all").evaluate(p=P)
        print(f"{name}: connected with probability {connected:.10f}")
    plots = {}
    for vary, values in SWEEPS.items():
        plots[vary] = symrel.plot_sweep(
            symrel.sweep(networks, vary, values, p=P, samples=samples, **LOAD)
        )
        path = arguments.folder / f"{vary}.png"
        plots[vary].figure.savefig(path, dpi=200)
        print(f"Wrote {path}")
    return plots


if __name__ == "__main__":
    main()
