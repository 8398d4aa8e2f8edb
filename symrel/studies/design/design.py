"""The most reliable network of a given size, or the best links to add to a given one."""

import math
from contextlib import suppress
from typing import TYPE_CHECKING, Unpack

from symrel import progress
from symrel.checks.clock import Clock, OutOfTime
from symrel.errors import InputError
from symrel.formats.read import NetworkLike
from symrel.measures.reliability import EventOptions
from symrel.model.event import Event
from symrel.model.numbers import Number, amount
from symrel.studies.design import request
from symrel.studies.design.costs import CostsLike, prices
from symrel.studies.design.goals import HOPELESS, TOO_LARGE, Connected, Goal, pieces
from symrel.studies.design.result import Design, Stop
from symrel.studies.design.search import OutOfSteps, Search
from symrel.studies.design.space import Choice, Space

if TYPE_CHECKING:
    from concurrent.futures import Executor

DEFAULT_STEPS = 5_000
_MOST_LISTED = 50_000
#: The interpreter judges candidates of this many nodes in all in the time Numba takes to start.
_INTERPRETED_NODES = 1_500


def design(
    network: NetworkLike | None = None,
    *,
    nodes: Number | None = None,
    links: Number | None = None,
    add: Number | None = None,
    budget: Number | None = None,
    costs: CostsLike = None,
    p: Number | None = None,
    new_p: Number | None = None,
    seed: int = 0,
    steps: Number | None = None,
    seconds: Number | None = None,
    executor: "Executor | None" = None,
    **options: Unpack[EventOptions],
) -> Design:
    """The most reliable network of ``nodes`` and ``links``, or the best links to add to one.

    To ``network`` it adds ``add`` links, or links that cost at most ``budget`` in all. A link's
    cost comes from ``costs`` (a CSV file, or a mapping from pairs of nodes), else from the
    distance between its nodes, else it is 1. ``p`` sets every link, and ``new_p`` the new ones.
    The other options name the event, as in :func:`reliability`.

    A step looks at one candidate. If ``steps`` suffice, every choice is tried and the result is
    ``optimal``. Otherwise an iterated local search moves links and swaps their ends. The ``seed``
    fixes the result, whatever the ``executor``, unless ``seconds`` or Ctrl-C end the search: then
    the best so far is returned.

    >>> best = design("ring:6", add=1, p=0.9)
    >>> [(link.source, link.target) for link in best.added], best.optimal
    ([('1', '4')], True)
    >>> round(design(nodes=4, links=5, p=0.9).reliability, 5)
    0.97686
    """
    for name in options.keys() - EventOptions.__optional_keys__:
        raise InputError(f"design has no option {name!r}. See help(symrel.design).")
    seed = request.whole(seed, "The seed", 0)
    steps = request.whole(DEFAULT_STEPS if steps is None else steps, "The number of steps", 1)
    limit = None if seconds is None else amount(seconds, "The time limit")
    if limit == 0:
        raise InputError("The time limit is 0. Give it in seconds, such as 10 or 0.5.")
    base, size, money = request.starting_point(network, nodes, links, add, budget)
    if options.get("perfect_links"):
        p = new_p = 1
    if not isinstance(options.get("terminals"), str | None):
        # An iterator would be used up by the first candidate.
        with suppress(TypeError):
            options["terminals"] = list(options["terminals"] or ())
    base = base.with_probabilities(p, options.pop("node_p", None))
    template, notes = request.new_link(base, p if new_p is None else new_p)
    priced = prices(base, costs, by_distance=money is not None)
    space = request.make_space(base, size, money, template, priced)
    event = Connected(options).event(base)
    _check_event(event, size, is_new=network is None)
    space = request.with_symmetry(space, event)
    clock = Clock(math.inf if limit is None or limit > 10**9 else float(limit))
    choices = space.everything(min(steps, _MOST_LISTED))
    effort = steps if choices is None else len(choices)
    goal = Connected(options, is_long=effort * len(base.nodes) > _INTERPRETED_NODES)

    search, stopped = _search(space, choices, goal, effort, seed, clock, executor)
    if search.best is None:
        raise KeyboardInterrupt
    best = space.network(search.best)
    notes += priced.notes
    if unjudged := sum(score == TOO_LARGE for score in search.scores.values()):
        notes += (f"{unjudged:,} candidates were too wide to evaluate, and were passed over.",)
    if search.scores[search.best] >= HOPELESS:
        notes += ("Every candidate had a reliability of 0. Allow more links, or ask for less.",)
    return Design(
        best,
        goal.describe(best),
        *goal.figure(best),
        added=best.links[len(base.links) :],
        cost=space.cost(search.best),
        cost_source=priced.source,
        optimal=stopped == "complete" and goal.ranks_exactly and not unjudged,
        evaluated=len(search.scores) - unjudged,
        skipped=search.skipped,
        stopped=stopped,
        notes=notes,
    )


def _check_event(event: Event, size: int | None, *, is_new: bool) -> None:
    network = event.network
    if is_new and not (event.mutual and len(event.terminals) == len(network.nodes)):
        raise InputError(
            "A new network is designed to keep all its nodes connected. "
            "Leave out --source, --target and --terminal, or give a network to add to."
        )
    if size is not None and not event.operative and size < (needed := pieces(event) - 1):
        raise InputError(
            f"{network.name}: its terminals lie in {needed + 1} separate pieces. "
            f"Add at least {needed} links."
        )


def _search(
    space: Space,
    choices: list[Choice] | None,
    goal: Goal,
    steps: int,
    seed: int,
    clock: Clock,
    executor: "Executor | None",
) -> tuple[Search, Stop]:
    stopped: Stop = "interrupted"
    with progress.task("Searching", steps) as advance:
        search = Search(space, goal.score, steps, clock, advance, executor)
        with clock.noting_interrupts():
            try:
                if choices is None:
                    search.explore(seed)
                else:
                    search.try_all(choices)
                stopped = "complete"
            except OutOfSteps:
                stopped = "steps"
            except OutOfTime:
                stopped = "time"
    return search, "interrupted" if clock.interrupted else stopped
