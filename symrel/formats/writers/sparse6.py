"""sparse6: a packed list of links, which may be loops or parallel."""

import networkx

from symrel.model.network import Network

NUMBERED = True


def dump(network: Network) -> bytes:
    graph = networkx.empty_graph(len(network.nodes), networkx.MultiGraph)
    graph.add_edges_from((int(link.source), int(link.target)) for link in network.links)
    return bytes(networkx.to_sparse6_bytes(graph, header=False))
