"""Draw the bridge with its links coloured by importance.

Example: python examples/draw_importance.py docs/images/bridge.svg
"""

import sys
from pathlib import Path

import symrel

network = symrel.read(Path(__file__).with_name("bridge.toml"))
ax = symrel.draw(network, symrel.importance(network).birnbaum, label="Birnbaum importance")
ax.figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "bridge.svg")
