"""Ten times the links at the same width should cost about ten times the time.

The time is for the formula and its value at p = 0.9. The value at p = 0.5 is too small for a float.

Usage: python benchmarks/scaling.py
"""

import time

from networks import load

import symrel

LINKS = (200, 2_000, 20_000)


def solve(graph, ends):
    times = []
    for _ in range(3):
        start = time.perf_counter()
        formula = symrel.reliability(graph, **ends)
        formula.evaluate(p=0.9)
        times.append(time.perf_counter() - start)
    return min(times), formula.evaluate(p=0.5)


if __name__ == "__main__":
    solve(load("grid:9x9"), {})
    for width in (2, 4):
        graphs = [load(f"grid:{links // (2 * width - 1)}x{width}") for links in LINKS]
        for event in ("all-terminal", "end to end"):
            print(f"{width} wide, {event}")
            before = None
            for graph in graphs:
                ends = {"source": 1, "target": len(graph)} if event == "end to end" else {}
                seconds, value = solve(graph, ends)
                growth = f", {seconds / before:.1f} times the last" if before else ""
                print(
                    f"  {len(graph.edges):6,} links: {seconds:.3f} s{growth}; R(0.5) = {value:.6g}"
                )
                before = seconds
