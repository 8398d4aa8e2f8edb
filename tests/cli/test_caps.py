"""What is past a limit is refused within a cap on memory and on processor time."""

import gzip
import io
import subprocess
import sys
import zipfile

import openpyxl
import pytest

from tests.cases import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's resource limits")

CAPPED = """
import resource
resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
from symrel.cli.main import main
main()
"""
MIB = 2**20
LINK = 'links = [{ source = "a", target = "b", p = %s }]'
LAUGHS = "".join(f'<!ENTITY e{k + 1} "{f"&e{k};" * 10}">' for k in range(12))


def packed(piece, times):
    return gzip.compress(piece) * times


def workbook_of_spaces():
    saved, bomb = io.BytesIO(), io.BytesIO()
    openpyxl.Workbook().save(saved)
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, old.read(name) + b" " * (130 * MIB * ("sheet1" in name)))
    return bomb.getvalue()


def refusal(*words):
    command = [sys.executable, "-c", CAPPED, *map(str, words)]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT)
    assert done.returncode in (2, 3) and "Traceback" not in done.stderr, done.stderr[-2000:]
    return done.stderr


FILES = {
    "unpacked.csv.gz": (lambda: packed(b" " * MIB, 4096), "256 MiB"),
    "lines.gml.gz": (lambda: packed(b"a 1\n" * MIB, 50), "5,000,000 lines"),
    "rows.csv.gz": (lambda: packed(b"a,b\n" * MIB, 4), "1,100,000 rows"),
    "cells.csv.gz": (lambda: packed(b"a," * MIB, 100), "20,000,000 delimiters"),
    "tags.graphml.gz": (lambda: packed(b"<a/>" * MIB, 50), "20,000,000 delimiters"),
    "unpacked.xlsx": (workbook_of_spaces, "128 MiB"),
    "nested.json": (lambda: b'{"links": ' + b"[" * MIB, "100 levels"),
    "nested.gml": (lambda: b"graph [ " * MIB, "100 levels"),
    "nested.toml": (lambda: b"links = " + b"[" * MIB, "100 levels"),
    "dotted.toml": (lambda: b"a." * MIB + b"a = 1", "100 levels"),
    "exponent.toml": (lambda: (LINK % "1e-999999999").encode(), "exponent"),
    "digits.toml": (lambda: (LINK % ("9" * 2 * MIB)).encode(), "1000 characters"),
    "hex.toml": (lambda: (LINK % ("0x" + "f" * 2 * MIB)).encode(), "1000 characters"),
    "nodes.s6": (lambda: b":~~~~~~~~", "200,000"),
    "laughs.graphml": (
        lambda: f'<!DOCTYPE graphml [<!ENTITY e0 "ha">{LAUGHS}]><graphml>&e12;</graphml>'.encode(),
        "never expanded",
    ),
}


@pytest.mark.parametrize("name", FILES)
def test_a_file_past_a_limit(tmp_path, name):
    content, message = FILES[name]
    (tmp_path / name).write_bytes(content())
    assert message in refusal("evaluate", tmp_path / name)


def test_a_file_past_the_size(tmp_path):
    with (tmp_path / "sparse.csv").open("wb") as file:
        file.truncate(2**32)
    assert "256 MiB" in refusal("evaluate", tmp_path / "sparse.csv")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("evaluate grid:9999x9999 --p 0.9", "200,000"),
        ("verify bridge --claim p^999999999", "100,000"),
        ("verify bridge --claim 9^9^9^9", "claim"),
        ("paths complete:30 --source 1 --target 2", "100,000"),
        ("enumerate complete:30 --p 0.9", "34"),
        ("polynomial grid:14x14 --max-memory 0.001", "--max-memory"),
    ],
)
def test_work_past_a_limit(words, message):
    assert message in refusal(*words.split())
