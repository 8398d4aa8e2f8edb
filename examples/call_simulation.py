"""The Erlang fixed point beside a call-by-call simulation, at light, design and heavy load.

Calls arrive as Poisson processes, hold a circuit on each link of their route for an exponential
time with mean 1, and are routed under successive office control.

Usage: python examples/call_simulation.py [--quick]
"""

import argparse
import heapq
import random
import statistics
from collections import Counter
from dataclasses import replace
from itertools import accumulate
from pathlib import Path

from scipy import stats

import symrel

LOADS = {"light": 0.8, "design": 1.0, "heavy": 1.4}
BATCHES = 20


def find_route(network, links, free, node, target):
    """The links that a call seizes, or None if it is lost."""
    visited, route = {node}, []
    while node != target:
        for hop in network.routing[node, target]:
            if hop.node not in visited and free[links[node, hop.node]]:
                break
        else:
            return None
        route.append(links[node, hop.node])
        node = hop.node
        visited.add(node)
    return route


def simulate(network, traffic, calls, seed=1):
    """Yield the calls made and lost by pair, for each batch after one that warms the network up."""
    links = {(x.source, x.target): x.id for x in network.links}
    links |= {(x.target, x.source): x.id for x in network.links if not x.directed}
    free = {x.id: x.circuits for x in network.links}
    generator = random.Random(seed)
    pairs, bounds = list(traffic), list(accumulate(traffic.values()))
    now, in_progress = 0.0, []
    for batch in range(BATCHES + 1):
        arrivals = generator.choices(pairs, cum_weights=bounds, k=calls // BATCHES)
        lost = Counter()
        for pair in arrivals:
            now += generator.expovariate(bounds[-1])
            while in_progress and in_progress[0][0] <= now:
                for link in heapq.heappop(in_progress)[1]:
                    free[link] += 1
            route = find_route(network, links, free, *pair)
            if route is None:
                lost[pair] += 1
                continue
            for link in route:
                free[link] -= 1
            heapq.heappush(in_progress, (now + generator.expovariate(1), route))
        if batch:
            yield Counter(arrivals), lost


def interval(shares):
    """The mean of the batches, and half the width of its 95% confidence interval."""
    error = statistics.stdev(shares) / len(shares) ** 0.5
    return statistics.mean(shares), stats.t.ppf(0.975, len(shares) - 1) * error


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--quick", action="store_true", help="simulate few calls")
    calls = 40_000 if parser.parse_args().quick else 2_000_000
    network = symrel.read(Path(__file__).parent / "calls" / "five-offices.toml")
    print("| Load | Calls | Fixed point | Simulation, 95% | Ratio |")
    print("| --- | --- | --- | --- | --- |")
    first_choices = {entry: hops[:1] for entry, hops in network.routing.items()}
    cases = [(name, factor, network) for name, factor in LOADS.items()]
    cases.append(("no alternates", 1.0, replace(network, routing=first_choices)))
    for name, factor, network in cases:
        traffic = {pair: factor * float(amount) for pair, amount in network.traffic.items()}
        found = symrel.erlang(network, traffic=traffic)
        batches = list(simulate(network, traffic, calls))
        worst = max(found.pairs, key=found.pairs.get)
        overall = [lost.total() / made.total() for made, lost in batches]
        of_worst = [lost[worst] / made[worst] for made, lost in batches]
        for which, model, shares in (
            ("all", found.blocking, overall),
            (" to ".join(worst), found.pairs[worst], of_worst),
        ):
            mean, margin = interval(shares)
            ratio = f"{model / mean:.2f}" if mean else "no loss seen"
            cells = f"{name}, {factor}", which, f"{model:.5f}", f"{mean:.5f} ± {margin:.5f}", ratio
            print("|", " | ".join(cells), "|")


if __name__ == "__main__":
    main()
