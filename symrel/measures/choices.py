"""How a formula is to be derived."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from symrel.errors import InputError
from symrel.model.limits import Limits
from symrel.model.names import choice

#: The methods that take the sets one after another, so that their order matters.
ORDERED_METHODS = ("e-operator", "abraham", "grouped")
SET_METHODS = (*ORDERED_METHODS, "shannon", "inclusion-exclusion")
#: The methods that take any network. "subsets" is for small undirected ones alone.
METHODS = ("auto", *SET_METHODS, "source-expansion", "diagram")

Order = str | Sequence[int]


@dataclass(frozen=True)
class Choices:
    method: str = "auto"
    #: "size", "search", or the sets' places in the order by size, from 1.
    order: Order = "size"
    #: How source expansion branches.
    policy: str | None = None
    limits: Limits = field(default_factory=Limits)

    def __post_init__(self) -> None:
        choice(self.method, (*METHODS, "subsets"), "method")
        if isinstance(self.order, str):
            choice(self.order, ("size", "search"), "order")
        if self.reorders and self.method not in ("auto", *ORDERED_METHODS):
            raise InputError(
                f"The {self.method} method does not depend on the order of the sets. "
                "Leave --order out, or use e-operator, abraham or grouped."
            )
        if self.policy is not None and self.method != "source-expansion":
            raise InputError("A policy is for source expansion. Add --method source-expansion.")

    @property
    def reorders(self) -> bool:
        return not isinstance(self.order, str) or self.order != "size"
