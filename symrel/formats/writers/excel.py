"""An Excel workbook, one link a row."""

import io
from decimal import Decimal
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell

from symrel.errors import TooLargeError
from symrel.formats.writers.edgelist import link_table
from symrel.formats.writers.spelling import on_one_line
from symrel.formats.writers.values import Written
from symrel.model.network import Network

# Excel's own limits.
_MOST_ROWS, _MOST_CHARACTERS, _MOST_DIGITS = 2**20, 32_000, 15


def spell(name: str) -> str:
    return on_one_line(name[:_MOST_CHARACTERS])


def dump(network: Network) -> bytes:
    if len(network.links) >= _MOST_ROWS:
        raise TooLargeError(
            f"{network.name}: a sheet holds {_MOST_ROWS - 1:,} links at most. Save it as CSV."
        )
    book = Workbook(write_only=True)
    sheet = book.create_sheet("links")
    # A sheet has no quotes, so a row that began with an id such as "#a" would be a comment.
    hidden = any(link.id.startswith(("#", "//")) for link in network.links)
    for row in link_table(network, direction_first=hidden):
        sheet.append([_cell(sheet, value) for value in row])
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def _cell(sheet: Any, value: Written | None) -> object:
    """A number if Excel keeps it exactly, and otherwise text, which is never a formula."""
    if value is None:
        return None
    if not isinstance(value, str) and Decimal(f"{float(str(value)):.{_MOST_DIGITS}g}") == value:
        return value if isinstance(value, int) else float(value)
    cell = WriteOnlyCell(sheet, str(value))
    cell.data_type = "s"
    return cell
