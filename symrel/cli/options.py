"""Options that mean the same in every command."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from symrel.cli.terminal import note
from symrel.errors import InputError
from symrel.model.limits import DEFAULT_MAX_TERMS

if TYPE_CHECKING:
    from symrel.algebra.formula import Formula
    from symrel.model.network import Network


def text_option(flag: str, metavar: str, help: str) -> Any:
    return Option(flag, metavar=metavar, help=help, show_default=False)


MaxTerms = Annotated[int, Option(metavar="N", help="The most sets or terms to list.")]


@dataclass(frozen=True)
class Input:
    """The network and its probabilities."""

    file: Annotated[
        str, Argument(metavar="FILE", help="A network file, or a family such as grid:4x4.")
    ]
    format: Annotated[
        str | None, text_option("--format", "NAME", "The file's format, if it is not recognised.")
    ] = None
    p: Annotated[str | None, text_option("--p", "P", "The chance that each link works.")] = None
    node_p: Annotated[
        str | None, text_option("--node-p", "P", "The chance that each node works.")
    ] = None

    @cached_property
    def network(self) -> "Network":
        from symrel.formats.read import as_network, read

        network = read(self.file, format=self.format) if self.format else as_network(self.file)
        note(*network.notes)
        return network.with_probabilities(self.p, self.node_p)


@dataclass(frozen=True)
class EventOptions:
    """What has to stay connected."""

    source: Annotated[str | None, text_option("--source", "NODE", "Where routes start.")] = None
    target: Annotated[str | None, text_option("--target", "NODE", "Where routes end.")] = None
    terminal: Annotated[
        list[str] | None,
        text_option("--terminal", "NODE", "A node that must stay connected. Repeat it."),
    ] = None
    every_node: Annotated[bool, Option("--all", help="Every node is a terminal.")] = False

    @property
    def arguments(self) -> dict[str, Any]:
        if self.every_node and self.terminal:
            raise InputError("--all and --terminal both choose the terminals. Give one of them.")
        terminals = "all" if self.every_node else self.terminal or None
        return {"source": self.source, "target": self.target, "terminals": terminals}


@dataclass(frozen=True)
class MethodOptions:
    """How the formula is derived."""

    method: Annotated[str, Option(metavar="NAME", help="auto, e-operator or diagram.")] = "auto"
    max_terms: MaxTerms = DEFAULT_MAX_TERMS
    max_memory: Annotated[
        str | None,
        text_option("--max-memory", "GB", "Memory for a diagram. [default: half of what is free]"),
    ] = None

    def derive(self, given: Input, event: EventOptions) -> "Formula":
        from symrel.measures.reliability import reliability

        formula = reliability(given.network, **event.arguments, **vars(self))
        note(*formula.notes)
        return formula
