"""Time whole `symrel polynomial` commands beside the start-up of SymPy.

Usage: python benchmarks/commands.py FILE...
"""

import subprocess
import sys
import time


def best_seconds(*arguments, repeats=4):
    """The first run may compile kernels, so the least is the time with a warm cache."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
        times.append(time.perf_counter() - start)
    return min(times)


if __name__ == "__main__":
    peer = best_seconds("-c", "import sympy")
    print(f"import sympy: {peer:.2f} s")
    for file in sys.argv[1:]:
        seconds = best_seconds("-m", "symrel", "polynomial", file, "--all")
        print(f"{file}: {seconds:.2f} s, {seconds / peer:.1f} times that")
