"""A system that is not a graph: a Boolean function of independent components."""

from dataclasses import dataclass

from symrel.model.parts import Part


@dataclass(frozen=True)
class Vote:
    """True when at least ``need`` of its inputs are, or the opposite if ``negated``.

    AND needs all its inputs, OR needs one, and NOT is a negated vote of one.
    """

    need: int
    inputs: tuple[int, ...]
    negated: bool = False


@dataclass(frozen=True, repr=False)
class System:
    """Signal ``i`` is part ``i``, and signal ``len(parts) + k`` is vote ``k``.

    A vote reads only earlier signals, each as often as it likes. The system works when the last
    vote is true.
    """

    parts: tuple[Part, ...]
    votes: tuple[Vote, ...]
    name: str = "system"

    def __repr__(self) -> str:
        return f"<System {self.name!r}: {len(self.parts)} components>"
