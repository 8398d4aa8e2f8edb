"""The one way that symrel writes a file."""

import contextlib
import os
import shutil
import uuid
from pathlib import Path

from symrel.errors import InputError


def write_atomically(path: str | os.PathLike[str], data: str | bytes) -> None:
    """Write ``data`` (text as UTF-8), so that a failure leaves any earlier file as it was."""
    name = os.fspath(path)
    if not name or "\0" in name:
        raise InputError(f"{name!r} is not a file name. Name the file to write.")
    content = data.encode("utf-8", "backslashreplace") if isinstance(data, str) else data
    try:
        target = Path(name).expanduser()
        if target.is_dir() or name.endswith(("/", os.sep)):
            raise InputError(f"{name}: this names a folder. Name a file inside it.")
        if not target.parent.is_dir():
            raise InputError(
                f"{name}: there is no folder {target.parent}. Create it, or write somewhere else."
            )
        if target.exists() and not target.is_file():
            # A pipe or a device must be written to, not replaced.
            target.write_bytes(content)
        else:
            _replace(target.resolve(), content)
    except (OSError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{name}: cannot write it ({cause}). Write somewhere else.") from error


def protect_inputs(output: str, *inputs: str) -> None:
    """Refuse to write ``output`` if it is one of ``inputs``."""
    output = os.path.expanduser(output)
    for path in map(os.path.expanduser, inputs):
        if os.path.exists(output) and os.path.exists(path) and os.path.samefile(output, path):
            raise InputError(f"{output}: this is the input file. Write to another name.")


def _replace(target: Path, content: bytes) -> None:
    exists = target.exists()
    if exists and not os.access(target, os.W_OK):
        raise PermissionError("it is read-only")
    draft = target.with_name(f".symrel-{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if exists:
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
