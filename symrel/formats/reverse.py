"""Two-way links that a file lists once in each direction, which would double the redundancy."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace

from symrel.errors import InputError
from symrel.formats.fields import LINK_KEYS
from symrel.model.names import listed
from symrel.model.network import Link, Network


def doubt(network: Network, place: str) -> str | None:
    """The warning, if some pair of nodes has two-way links in both directions."""
    pairs = dict.fromkeys((x.source, x.target) for x in network.links if not x.directed)
    twice = [(a, b) for a, b in pairs if a < b and (b, a) in pairs]
    if not twice:
        return None
    return (
        f"{place}: {len(twice)} of the pairs of nodes, such as {listed(twice[0])}, are listed in "
        "both directions, and each entry counts as a two-way link of its own. If the two are one "
        "link, add --merge-reverse (merge_reverse=True in Python). If they are one-way, mark "
        "them as directed."
    )


def merged(network: Network, place: str) -> Network:
    """Join each two-way link with one that is listed the other way. The earlier keeps its id."""
    links = {link.id: link for link in network.links}
    kept_for: dict[str, str] = {}
    free = [x for x in network.links if not x.directed and x.source != x.target]
    # Among parallel links, those with equal values belong together.
    for likeness in (_values, lambda link: ()):
        for first, second in list(_opposites(free, likeness)):
            links[first.id] = _joined(first, second, place)
            del links[second.id]
            kept_for[second.id] = first.id
        done = {*kept_for, *kept_for.values()}
        free = [link for link in free if link.id not in done]
    note = f"{place}: no two-way link is listed in both directions, so none was merged."
    if kept_for:
        note = (
            f"{place}: {len(kept_for)} of the entries were merged with their reverses, "
            f"which leaves {len(links)} of {len(network.links)} links."
        )
    groups = tuple(
        replace(group, links=tuple(dict.fromkeys(kept_for.get(x, x) for x in group.links)))
        for group in network.groups
    )
    return replace(
        network, links=tuple(links.values()), groups=groups, notes=(*network.notes, note)
    )


def _values(link: Link) -> Hashable:
    return tuple(getattr(link, key) for key in LINK_KEYS)


def _opposites(
    links: list[Link], likeness: Callable[[Link], Hashable]
) -> Iterator[tuple[Link, Link]]:
    waiting: defaultdict[Hashable, deque[Link]] = defaultdict(deque)
    for link in links:
        look = likeness(link)
        if earlier := waiting.get((link.target, link.source, look)):
            yield earlier.popleft(), link
        else:
            waiting[link.source, link.target, look].append(link)


def _joined(first: Link, second: Link, place: str) -> Link:
    """A value that only one direction gives is the link's."""
    for key in (*LINK_KEYS, "availability"):
        one, other = getattr(first, key), getattr(second, key)
        if one is not None and other is not None and one != other:
            raise InputError(
                f"{place}: links {first.id} ({first.source} to {first.target}) and {second.id} "
                f"cannot be merged, since their {key} differs: {one} and {other}. Make them "
                "agree, or mark them as directed."
            )
    added = {key: getattr(second, key) for key in LINK_KEYS if getattr(first, key) is None}
    return replace(first, **added)
