"""What a search found."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from symrel.model.network import Link, Network
from symrel.studies.design.costs import CostSource

Stop = Literal["complete", "steps", "time", "interrupted"]

_REASONS = {
    "complete": "Every choice was tried, but not all were ranked exactly, so a better may exist.",
    "steps": "This is the best found. Raise --max-steps to search further.",
    "time": "This is the best found within the time limit.",
    "interrupted": "This is the best found before the search was interrupted.",
}
_COSTS = {
    "table": "from the table of costs",
    "distance": "as straight-line distances between the nodes' positions",
    "unit": "at 1 a link",
}


@dataclass(frozen=True)
class Design:
    network: Network
    #: What has to hold, in words.
    goal: str
    reliability: float
    unreliability: float
    #: A 95% interval for the reliability, where it is an estimate.
    interval: tuple[float, float] | None
    #: The new links, what they cost together, and where their costs came from.
    added: tuple[Link, ...]
    cost: Fraction
    cost_source: CostSource
    #: Whether no choice is better.
    optimal: bool
    #: The networks that were judged, and the repeats that were not.
    evaluated: int
    skipped: int
    stopped: Stop
    notes: tuple[str, ...]

    @property
    def exact(self) -> bool:
        """Whether the reliability was computed, not estimated."""
        return self.interval is None

    def __str__(self) -> str:
        network = self.network
        lines = [f"{network.name}, {len(network.nodes)} nodes and {len(network.links)} links: "]
        lines[0] += self.goal
        if self.interval is None:
            lines += [f"R = {self.reliability:.12g}", f"Q = {self.unreliability:.12g}"]
        else:
            low, high = self.interval
            lines += [f"R is estimated at {self.reliability:.9g} (95%: {low:.9g} to {high:.9g})"]
        lines += [
            "Every choice was tried: this is the optimum."
            if self.optimal
            else _REASONS[self.stopped],
            f"Networks evaluated: {self.evaluated:,}. Repeats skipped: {self.skipped:,}.",
            f"New links: {len(self.added)}, "
            f"costing {float(self.cost):.12g} {_COSTS[self.cost_source]}.",
        ]
        for link in self.added:
            cost = "" if link.cost is None else f"  (cost {float(link.cost):.12g})"
            lines.append(f"  {link.id}: {link.source} - {link.target}{cost}")
        return "\n".join(lines)
