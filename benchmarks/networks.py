"""The benchmarks' networks, as NetworkX graphs with whole numbers for nodes."""

import json
from importlib.resources import files

import networkx as nx


def load(name):
    """``grid:12x12``, ``complete:14``, ``random:20``, or a topohub name like ``gabriel/150/0``."""
    family, _, size = name.partition(":")
    if family == "grid":
        graph = nx.grid_2d_graph(*map(int, size.split("x")))
    elif family == "complete":
        graph = nx.complete_graph(int(size))
    elif family == "random":
        graph = nx.gnp_random_graph(int(size), 0.6, seed=1)
    else:
        data = json.loads((files("topohub") / f"data/{name}.json").read_text())
        graph = nx.Graph(nx.node_link_graph(data, edges="edges").edges())
    return nx.convert_node_labels_to_integers(graph, first_label=1, ordering="sorted")
