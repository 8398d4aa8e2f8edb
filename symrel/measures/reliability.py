"""The chance that a network's terminals stay connected."""

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import islice

from symrel.algebra.bodies import Body, CircuitBody, DisjointSum
from symrel.algebra.formula import Formula
from symrel.boolean.e_operator import e_operator
from symrel.boolean.inversion import invert
from symrel.boolean.matrix import unjoined_pair
from symrel.boolean.path_search import search_paths
from symrel.boolean.sets import Term, members
from symrel.diagram.circuit import Circuit
from symrel.diagram.reductions import Reduction
from symrel.errors import InputError, TooLargeError
from symrel.formats.read import NetworkLike, as_network
from symrel.model.event import Event, Terminals, make_event
from symrel.model.limits import DEFAULT_MAX_TERMS, Limits
from symrel.model.names import choice
from symrel.model.numbers import Number

METHODS = ("auto", "e-operator", "diagram")

#: Up to this size, a flat sum of products reads better than a diagram's nested brackets.
_READABLE = Limits(terms=200)
_READABLE_PARTS = 30


def reliability(
    network: NetworkLike,
    *,
    source: object = None,
    target: object = None,
    terminals: Terminals = None,
    node_p: Number | None = None,
    method: str = "auto",
    max_terms: int = DEFAULT_MAX_TERMS,
    max_memory: Number | None = None,
) -> Formula:
    """The exact chance of the event that ``source``, ``target`` and ``terminals`` name.

    ``network`` is a :class:`Network`, a NetworkX graph, a path or a family such as ``"grid:4x4"``.
    ``node_p`` lets every node fail. ``max_memory`` is in gigabytes.

    >>> reliability("bridge").polynomial().as_expr()
    2*p**5 - 5*p**4 + 2*p**3 + 2*p**2
    """
    choice(method, METHODS, "method")
    limits = Limits(max_terms, max_memory)
    model = as_network(network).with_probabilities(node_p=node_p)
    event = make_event(model, source, target, terminals)
    formula = partial(Formula, parts=event.parts, title=f"{model.name}: {event.description}")
    if note := why_impossible(event):
        return formula(DisjointSum(()), method=method.replace("auto", "e-operator"), notes=(note,))

    def by_paths(within: Limits) -> Formula:
        paths = search_paths(event, within)
        body = _disjoint_sum(e_operator(paths), within)
        from_cuts = partial(_from_cuts, paths, body, limits)
        return formula(body, method="e-operator", _derive_complement=from_cuts)

    if method == "e-operator" or (method == "auto" and event.directed):
        return by_paths(limits)
    if event.directed:
        raise InputError(
            f"{model.name} has one-way links, and the diagram method takes only undirected "
            "networks. Use --method e-operator."
        )
    if method == "auto" and len(event.parts) <= _READABLE_PARTS and Reduction(event).cores:
        try:
            return by_paths(Limits(min(limits.terms, _READABLE.terms)))
        except TooLargeError:
            pass
    return formula(CircuitBody(_circuit(event, limits)), method="diagram")


def paths(
    network: NetworkLike,
    *,
    source: object = None,
    target: object = None,
    terminals: Terminals = None,
    node_p: Number | None = None,
    max_size: int | None = None,
    max_terms: int = DEFAULT_MAX_TERMS,
) -> list[list[str]]:
    """The minimal path sets by size, as link ids. A node that can fail appears as ``node:NAME``.

    >>> paths("bridge", max_size=2)
    [['x1', 'x4'], ['x2', 'x5']]
    """
    model = as_network(network).with_probabilities(node_p=node_p)
    event = make_event(model, source, target, terminals)
    found = search_paths(event, Limits(max_terms), max_size)
    return [[event.parts[part].id for part in members(mask)] for mask in found]


def why_impossible(event: Event) -> str | None:
    pair = unjoined_pair(event)
    if pair is None:
        return None
    start, end = (event.network.nodes[node].name for node in pair)
    return f"The reliability is 0: no route leads from {start} to {end}, even with every link up."


def _circuit(event: Event, limits: Limits) -> Circuit:
    from symrel.diagram.build import build_circuit

    return build_circuit(event, limits)


def _disjoint_sum(terms: Iterable[Term], limits: Limits) -> DisjointSum:
    kept = tuple(islice(terms, limits.terms + 1))
    limits.check_terms(len(kept), "disjoint terms")
    return DisjointSum(kept)


def _from_cuts(paths: Sequence[int], working: Body, limits: Limits) -> Body:
    try:
        return _disjoint_sum((term.dual() for term in e_operator(invert(paths, limits))), limits)
    except TooLargeError:
        return working.complement()
