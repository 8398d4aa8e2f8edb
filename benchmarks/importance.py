"""Time the importance of every link beside one evaluation of the same formula.

Deriving, loading and compiling are left out of both times. Where floats would cancel, the first
call also builds a diagram of pairs of states, so it is timed by itself.

Usage: python benchmarks/importance.py Kdl.gml
"""

import sys
import time
from statistics import median

import symrel

MEASURES = ("birnbaum", "criticality", "risk_achievement", "risk_reduction", "improvement")
MOST_EVALUATIONS, REPEATS = 5, 15


def seconds(work, *arguments):
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start


def every_measure(formula, p):
    found = symrel.importance(formula, p=p)
    return [getattr(found, name) for name in MEASURES]


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    network = symrel.read(sys.argv[1])
    ends = {"source": network.nodes[0].name, "target": network.nodes[-1].name}
    every_measure(symrel.unreliability(network, terminals="all"), 0.9)
    worst = 0
    for name, event in (("all-terminal", {"terminals": "all"}), ("two-terminal", ends)):
        for p in (0.9, 0.99, 0.999999):
            formula = symrel.unreliability(network, **event)
            # In turns, so that a busy machine slows both alike.
            turns = [
                (seconds(formula.evaluate, p), seconds(every_measure, formula, p))
                for _ in range(REPEATS)
            ]
            one, ratio = median(a for a, _ in turns), median(b / a for a, b in turns)
            worst = max(worst, ratio)
            print(
                f"{len(network.links)} links, {name}, p = {p}: an evaluation takes "
                f"{1000 * one:.1f} ms, importance {ratio:.1f} of them "
                f"({turns[0][1] / one:.1f} at first)"
            )
    sys.exit(worst > MOST_EVALUATIONS)
