"""Run one method on one problem."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING

from symrel.algebra.bodies import Body, CircuitBody, DisjointSum, PerfectLinks
from symrel.algebra.formula import Formula
from symrel.boolean import structure
from symrel.boolean.abraham import abraham
from symrel.boolean.e_operator import e_operator
from symrel.boolean.grouped import grouped
from symrel.boolean.inclusion_exclusion import inclusion_exclusion
from symrel.boolean.matrix import unjoined_pair
from symrel.boolean.sets import Term
from symrel.boolean.shannon import shannon
from symrel.boolean.source_expansion import POLICIES, source_expansion
from symrel.boolean.steps import Steps
from symrel.diagram.circuit import Circuit
from symrel.diagram.reductions import is_series_parallel
from symrel.errors import InputError, TooLargeError
from symrel.measures.choices import Choices
from symrel.measures.diagram_steps import record_circuit
from symrel.measures.problem import Problem, describe
from symrel.model.event import Event
from symrel.model.limits import Limits
from symrel.model.names import choice
from symrel.model.system import System

if TYPE_CHECKING:
    from symrel.diagram.expansion import Maker

SetMethod = Callable[[Sequence[Term], Limits, Steps | None], Iterator[Term]]

_SET_METHODS: dict[str, SetMethod] = {
    "e-operator": e_operator,
    "abraham": abraham,
    "grouped": grouped,
    "shannon": shannon,
    "inclusion-exclusion": inclusion_exclusion,
}
#: Up to this size, a flat sum of products reads better than a diagram's nested brackets.
_READABLE_TERMS = 200
_READABLE_PARTS = 30


@dataclass(frozen=True)
class Run:
    """A formula, and what it was made from. Masks count the problem's parts."""

    formula: Formula
    #: The paths or cuts, in the order used, if the method starts from them.
    products: list[Term] | None
    #: The terms of the sum, unless the method is the diagram.
    terms: tuple[Term, ...] | None


def run(
    problem: Problem, choices: Choices, *, failing: bool = False, steps: Steps | None = None
) -> Run:
    """Derive the chance that ``problem`` works, from paths, or that it fails, from cuts."""
    if choices.method == "auto":
        return _run_best(problem, choices, failing, steps)
    limits = choices.limits
    products = terms = None
    body: Body
    if choices.method == "diagram":
        circuit = circuit_of(problem, limits)
        if steps is not None:
            record_circuit(circuit, problem.parts, limits, steps)
        body = CircuitBody(circuit, failing)
    else:
        if choices.method == "source-expansion":
            found = _expand_source(problem, choices, failing, steps)
        else:
            products = _ordered(structure.products(problem, limits, failing=failing), choices)
            found = _SET_METHODS[choices.method](products, limits, steps)
        terms = within_limits(found, limits)
        body = DisjointSum(terms)
    parts = problem.parts
    if isinstance(problem, Event) and problem.perfect_links:
        links = len(problem.network.links)
        body, parts = PerfectLinks(body, links), parts[links:]
    reason = why_impossible(problem)
    formula = Formula(
        body,
        parts,
        choices.method,
        describe(problem),
        "Q" if failing else "R",
        (reason,) if reason else (),
        None if terms is None else partial(_other_side, problem, choices, not failing, body),
    )
    return Run(formula, products, terms)


def within_limits(terms: Iterable[Term], limits: Limits) -> tuple[Term, ...]:
    kept = tuple(islice(terms, limits.terms + 1))
    limits.check_terms(len(kept), "terms")
    return kept


def why_impossible(problem: Problem) -> str | None:
    if isinstance(problem, System) or problem.operative or not (pair := unjoined_pair(problem)):
        return None
    start, end = (problem.network.nodes[node].name for node in pair)
    return f"The reliability is 0: no route leads from {start} to {end}, even with every link up."


def _run_best(problem: Problem, choices: Choices, failing: bool, steps: Steps | None) -> Run:
    classic = replace(choices, method="e-operator")
    if choices.reorders:
        return run(problem, classic, failing=failing, steps=steps)
    # A student who asks for the steps expects the sets, even of a series-parallel network.
    if len(problem.parts) <= _READABLE_PARTS and (steps or not is_series_parallel(problem)):
        readable = replace(choices.limits, terms=min(choices.limits.terms, _READABLE_TERMS))
        try:
            return run(problem, replace(classic, limits=readable), failing=failing, steps=steps)
        except TooLargeError:
            if steps:
                steps.rows.clear()
    return run(problem, replace(choices, method="diagram"), failing=failing, steps=steps)


def _other_side(problem: Problem, choices: Choices, failing: bool, known: Body) -> Body:
    """The complement by the same method, or as 1 less what is known if that is too large."""
    # A list of places fits only the sets that it was written for.
    order = choices.order if isinstance(choices.order, str) else "size"
    try:
        return run(problem, replace(choices, order=order), failing=failing).formula._body
    except TooLargeError:
        return known.complement()


def circuit_of(problem: Problem, limits: Limits, make: "Maker | None" = None) -> Circuit:
    if isinstance(problem, System):
        from symrel.diagram.build_system import build_system

        return build_system(problem, limits)
    from symrel.diagram.build import build_circuit, impossible
    from symrel.diagram.build_directed import build_directed
    from symrel.diagram.expansion import diagram_of

    make = make or diagram_of
    if why_impossible(problem):
        return impossible(len(problem.parts))
    if problem.directed or (problem.operative and problem.node_parts):
        return build_directed(problem, limits, make)
    if problem.operative and unjoined_pair(problem):
        return impossible(len(problem.parts))
    return build_circuit(problem, limits, make)


def _expand_source(
    problem: Problem, choices: Choices, failing: bool, steps: Steps | None
) -> Iterator[Term]:
    if isinstance(problem, System):
        raise InputError(
            f"{problem.name} is not a network, so it has no source to expand. Use another method."
        )
    policy = choice(choices.policy or "p-type", POLICIES, "policy")
    return source_expansion(problem, choices.limits, steps, policy=policy, failing=failing)


def _ordered(products: list[Term], choices: Choices) -> list[Term]:
    if not choices.reorders:
        return products
    if isinstance(choices.order, str):
        from symrel.boolean.set_order import fewest_terms

        return fewest_terms(products, _SET_METHODS[choices.method], choices.limits)
    chosen = list(choices.order)
    places = range(1, len(products) + 1)
    if any(place not in places for place in chosen) or len(set(chosen)) < len(chosen):
        raise InputError(
            f"The order is {chosen}, but there are {len(products)} sets. Give their places in the "
            "list of `paths` or `cuts`, from 1 and each once. Those left out follow by size."
        )
    rest = sorted(set(places).difference(chosen))
    return [products[int(place) - 1] for place in (*chosen, *rest)]
