"""From SNDlib's polska and its demands to the blocking of all pairs, as a matrix and a heat map.

The demands are read as erlangs, half in each direction. The links are sized for a grade of service
of 1%, and then the traffic grows by 5%. It needs the package topohub.

Usage: python examples/polska_blocking.py FOLDER [--quick]
"""

import argparse
import csv
from importlib.resources import as_file, files
from pathlib import Path

import symrel

GRADE, GROWTH = 0.01, 1.05


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="where the matrix and the heat map go")
    parser.add_argument("--quick", action="store_true", help="use no alternate routes")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)

    with as_file(files("topohub") / "data/sndlib/polska.json") as path:
        polska = symrel.read(path)
    traffic = {}
    for (start, end), demand in polska.traffic.items():
        traffic[start, end] = traffic[end, start] = demand / 2

    routing = "shortest:1" if arguments.quick else "shortest:2"
    sized = symrel.erlang(polska, traffic=traffic, routing=routing, rule="ooc", grade=GRADE)
    more = {pair: GROWTH * amount for pair, amount in traffic.items()}
    grown = symrel.erlang(sized.network, traffic=more, rule="ooc")
    print(f"{sum(link.circuits for link in sized.links.values()):,} circuits")
    for name, found in (("As sized", sized), ("After growth", grown)):
        worst = max(found.pairs.values())
        print(
            f"{name}: {found.blocking:.4f} of all calls are lost, {worst:.4f} of the worst pair's"
        )
        for note in found.notes:
            print(f"Note: {note}")

    names = sorted(node.name for node in polska.nodes)
    with open(arguments.folder / "polska-blocking.csv", "w", newline="", encoding="utf-8") as file:
        rows = [[a, *(grown.pairs.get((a, b), "") for b in names)] for a in names]
        csv.writer(file).writerows([["", *names], *rows])
    title = f"polska, sized for {GRADE:.0%}, with {GROWTH - 1:.0%} more traffic"
    axes = symrel.heat_map(grown.pairs, nodes=names, title=title)
    axes.figure.savefig(arguments.folder / "polska-blocking.png", dpi=150)


if __name__ == "__main__":
    main()
