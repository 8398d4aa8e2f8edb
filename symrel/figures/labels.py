"""A user's text as a Matplotlib label that shows that text."""

import textwrap
import unicodedata


def literal(text: str, columns: int, max_lines: int = 3) -> str:
    r"""``text`` wrapped to ``columns``, with no mathematics and no glyph that the font lacks.

    >>> print(literal("$x_1$", 40))
    \$x_1\$
    """
    from matplotlib import font_manager

    font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    shown = "".join(
        x if x.isprintable() and font.get_char_index(ord(x)) else f"[U+{ord(x):04X}]"
        for x in unicodedata.normalize("NFC", " ".join(text.split()))
    )
    lines = textwrap.wrap(shown, columns, max_lines=max_lines, placeholder=" …")
    return "\n".join(lines).replace("$", r"\$")


def shortened(name: str) -> str:
    """Long names often differ only at their ends, so both ends are kept."""
    return name if len(name) <= 24 else f"{name[:14]}…{name[-9:]}"
