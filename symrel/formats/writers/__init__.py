"""Networks back to files. One module a format."""

import os
from importlib import import_module
from pathlib import Path

from symrel.errors import InputError
from symrel.formats.read import NetworkLike, as_network
from symrel.formats.writers.values import contents
from symrel.model.names import choice, listed
from symrel.output import write_atomically

#: The module that has each format's ``dump(network)``, and ``HOLDS``: what it can keep.
FORMATS = {"toml": "toml", "graphml": "graphml", "gexf": "gexf"}


def output_format(path: str | os.PathLike[str], format: str | None = None) -> str:
    """The format to write, so that a wrong name is refused before any long work."""
    if format is not None:
        return choice(format.lower(), FORMATS, "format to write")
    extension = Path(path).suffix.lower().removeprefix(".")
    if extension not in FORMATS:
        endings = listed([f".{name}" for name in FORMATS], "or", most=20)
        raise InputError(f"{os.fspath(path)}: its name shows no format. End it in {endings}.")
    return extension


def write(
    network: NetworkLike, path: str | os.PathLike[str], *, format: str | None = None
) -> tuple[str, ...]:
    """Write a network in the format of the path's extension. Return notes on what was left out."""
    format = output_format(path, format)
    module = import_module(f"{__name__}.{FORMATS[format]}")
    network = as_network(network)
    write_atomically(path, module.dump(network))
    if lost := ", ".join(what for what in contents(network) if what not in module.HOLDS):
        return (f"{os.fspath(path)}: {format} cannot hold these, so they are left out: {lost}.",)
    return ()
