"""Time whole commands beside the start-up of NetworkX and of SymPy.

The first two run from a fresh copy of the package, with no bytecode and no cached kernel. Any
FILE is then given to `symrel polynomial`, with warm caches.

Usage: python benchmarks/commands.py [FILE...]
"""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def best_seconds(*arguments, folder=None):
    times = []
    for _ in range(5):
        start = time.perf_counter()
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True, cwd=folder)
        times.append(time.perf_counter() - start)
    return min(times)


def report(name, seconds, library):
    peer = best_seconds("-c", f"import {library}")
    print(f"{name}: {seconds:.2f} s, {seconds / peer:.2f} times `import {library}`")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        caches = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / "symrel", Path(folder, "symrel"), ignore=caches)
        fresh = "-B", "-m", "symrel"
        report("symrel --help", best_seconds(*fresh, "--help", folder=folder), "networkx")
        bridge = ROOT / "examples/bridge.toml"
        report("symrel formula", best_seconds(*fresh, "formula", bridge, folder=folder), "sympy")
    for file in sys.argv[1:]:
        report(file, best_seconds("-m", "symrel", "polynomial", file, "--all"), "sympy")
