"""The two classic plots for k5: R against p, and R against the number of flipped states.

Run: python examples/k5_flips.py FOLDER
"""

import argparse
from pathlib import Path

import symrel

parser = argparse.ArgumentParser(description="Draw the two classic plots for k5.")
parser.add_argument("folder", type=Path, help="where to write them")
folder = parser.parse_args().folder
try:
    folder.mkdir(parents=True, exist_ok=True)
except OSError as error:
    parser.error(f"{folder}: cannot make this folder ({error.strerror}). Name another.")

k5 = symrel.read(Path(__file__).with_name("k5.toml"))
plots = {
    "k5_reliability.png": symrel.plot(symrel.reliability(k5)),
    "k5_flips.png": symrel.plot_flips(symrel.flip_experiment(k5, p=0.9, flips=25)),
}
for name, axes in plots.items():
    axes.figure.savefig(folder / name, dpi=200)
    print(f"Wrote {folder / name}")
