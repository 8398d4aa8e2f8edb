"""The one way in which bytes become text, whatever the format."""

import codecs
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from symrel.errors import InputError, TooLargeError

MAX_FILE_BYTES = 256 * 2**20

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PACKED = (b"\x1f\x8b", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\xfd7zXZ")
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.:-]{1,40})["']""")
_LINE_END = re.compile(r"\r\r?\n|\r")


@dataclass(frozen=True)
class Document:
    """Decoded text in which every line ends in a line feed."""

    text: str
    #: Opens every message about the text: the path, as the user gave it.
    place: str
    notes: tuple[str, ...] = ()

    @property
    def stem(self) -> str:
        """The name of a network that does not name itself."""
        return Path(self.place).stem

    def line_at(self, offset: int) -> str:
        """The place of a character, for a message."""
        line = self.text.count("\n", 0, offset) + 1
        return f"{self.place}, line {line}"


def load(path: str) -> Document:
    """Read and decode the file at ``path``."""
    try:
        if Path(path).is_dir():
            raise InputError(f"{path or '.'} is a directory. Name a network file in it.")
        data = bytearray()
        with open(path, "rb") as file:
            while len(data) <= MAX_FILE_BYTES and (block := file.read(2**20)):
                data += block
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the path.") from None
    except OSError as error:
        raise InputError(
            f"{path}: the file cannot be read ({error.strerror}). Check its path and permissions."
        ) from None
    if len(data) > MAX_FILE_BYTES:
        raise TooLargeError(
            f"{path}: the file is larger than {MAX_FILE_BYTES >> 20} MiB. "
            "Save just the nodes and links."
        )
    return decode(bytes(data), path)


def decode(data: bytes, place: str) -> Document:
    r"""Decode by the file's own mark or declaration, else as UTF-8, else as Windows-1252.

    >>> decode("Kraków\r\n".encode("utf-16"), "links.csv").text
    'Kraków\n'
    """
    if data.startswith(_PACKED):
        raise InputError(
            f"{place}: this is an archive or a workbook, not text. Unpack it, or save it as CSV."
        )
    encoding = _stated_encoding(data)
    try:
        text, is_guess = data.decode(encoding or "utf-8"), False
    except (LookupError, UnicodeError):
        if encoding:
            raise InputError(
                f"{place}: the file claims the encoding {encoding}, but cannot be read in it. "
                "Save it as UTF-8."
            ) from None
        text, is_guess = _legacy_text(data), True
    # Joining files leaves marks in the middle, and DOS tools leave a Ctrl-Z at the end.
    text = _LINE_END.sub("\n", text).replace("\ufeff", "").rstrip("\x1a\0")
    # Two spellings of a name that look the same must not become two nodes.
    text = unicodedata.normalize("NFC", text.replace("\xa0", " ").replace("\u200b", ""))
    if "\0" in text:
        raise InputError(f"{place}: this is not a text file. Save the network as CSV or TOML.")
    if not text.strip():
        raise InputError(f"{place}: the file is empty. List at least one link.")
    note = (
        f"{place} is not UTF-8, so it was read as Windows-1252. "
        "If names look wrong, save it as UTF-8."
    )
    return Document(text, place, (note,) if is_guess else ())


def _stated_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows itself by the zero byte of each ASCII character.
    start = data[:400]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) // 4 and min(even, odd) <= len(start) // 40:
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = _DECLARED.match(data)
    # An editor that saves in another encoding leaves a declaration of Unicode untouched.
    if declared and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    return None


def _legacy_text(data: bytes) -> str:
    """Keep what is valid UTF-8, since a file may have been joined from two sources."""
    # Latin-1 fills the five gaps of Windows-1252, so that different names stay different.
    strays = {
        0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte)
        for byte in range(128, 256)
    }
    return data.decode("utf-8", "surrogateescape").translate(strays)
