"""What a method writes down as it runs, for a worked derivation."""

from dataclasses import dataclass, field

from symrel.boolean.sets import Term

#: Plain words, one product, or a sum of products. The empty sum is 0.
Cell = str | Term | list[Term]


@dataclass
class Steps:
    """A table. A method that is handed one calls ``begin`` once and ``add`` for each row."""

    rule: str = ""
    columns: tuple[str, ...] = ()
    rows: list[tuple[Cell, ...]] = field(default_factory=list)

    def begin(self, rule: str, *columns: str) -> None:
        """``rule`` tells a student how each row is made. Mathematics in it stands between ``$``."""
        self.rule, self.columns = rule, columns

    def add(self, *cells: Cell) -> None:
        self.rows.append(cells)
