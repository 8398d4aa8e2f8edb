"""Follow examples as a reader would. docs/architecture.md says how to write them."""

import ast
import contextlib
import io
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from unittest.mock import patch

from symrel.formats.read import as_model
from tests.cli.run import run

_INSTALL = re.compile(r"\bpip install\b")
_COMMAND = re.compile(r"[^\n]*<<'?(\w+)'?\n.*?\n\1$|(?:\\\n|[^\n])+", re.S | re.M)
_SECONDS = re.compile(r"\d[\d.e-]* m?s\b")


def commands(script):
    """A script's commands. One may have continued lines, or a here-document."""
    return [found[0] for found in _COMMAND.finditer(script)]


def absent(block):
    """The program or module that a block needs, if this machine lacks it."""
    need = block.tags.get("needs")
    return need if need and not (shutil.which(need) or find_spec(need)) else None


def not_run(block):
    """Why a block, or some of it, is left out."""
    if need := absent(block):
        return f"{need} is not installed"
    if block.language in ("sh", "console") and _INSTALL.search(block.text):
        return "it installs packages; only its symrel command is run"
    return None


def shows(shown, real):
    """Whether ``shown`` is ``real``, but for timings and what ``...`` leaves out."""

    def tidy(text):
        return _SECONDS.sub("TIME", "\n".join(map(str.rstrip, text.strip().splitlines())))

    pattern = ".*".join(map(re.escape, tidy(shown).split("...")))
    return re.fullmatch(pattern, tidy(real), re.S) is not None


class Reader:
    """Runs blocks in the working folder. The Python blocks share their names."""

    def __init__(self):
        self.names = {"__name__": "__main__"}
        #: What the last block printed, if it was one that runs.
        self.printed = None

    def follow(self, blocks):
        for block in blocks:
            try:
                if not absent(block):
                    self._take(block)
            except BaseException as error:
                error.add_note(f"In the example at {block.place}:\n{block.text}")
                raise

    def _take(self, block):
        printed, self.printed = self.printed, None
        if "file" in block.tags:
            Path(block.tags["file"]).write_text(block.text, encoding="utf-8")
        elif block.language == "sh":
            self.printed = "".join(map(shell, commands(block.text)))
        elif block.language == "console":
            before, *sessions = re.split(r"^\$ ", block.text, flags=re.M)
            assert not before, "A console block begins with '$ '."
            for session in sessions:
                command = commands(session)[0]
                _expect(session.removeprefix(command), shell(command))
        elif block.language == "python":
            self.printed = self.python(block.text)[0]
        elif block.language == "text":
            if "figure" not in block.tags:
                assert printed is not None, "No command comes before this output."
                _expect(block.text, printed)
        elif block.language != "math":
            assert block.language, "Name the block's language."
            path = Path(f"example.{block.language}")
            path.write_text(block.text, encoding="utf-8")
            as_model(path)

    def python(self, source):
        """What the code prints, and its last value. ``# -> 2`` shows an expression's value."""
        lines, value = source.splitlines(), None
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            for statement in ast.parse(source).body:
                value = None
                if isinstance(statement, ast.Expr):
                    code = compile(ast.Expression(statement.value), "<example>", "eval")
                    value = eval(code, self.names)
                else:
                    exec(compile(ast.Module([statement], []), "<example>", "exec"), self.names)
                if shown := lines[statement.end_lineno - 1].partition("# -> ")[2]:
                    assert shows(shown, repr(value)) or shows(shown, str(value)), repr(value)
        return printed.getvalue(), value


def _expect(shown, real):
    assert shows(shown, real), f"The real output is:\n{real}"


def shell(command):
    """Run one command, and return what a terminal would show."""
    if _INSTALL.search(command):
        steps = [step.strip().removeprefix(".venv/bin/") for step in command.split("&&")]
        return "".join(shell(step) for step in steps if step.startswith("symrel "))
    stated = re.search(r"# exit status (\d+)$", command)
    status = int(stated[1]) if stated else 0
    program, *words = _plain_words(command) or [None]
    if program == "symrel":
        return run(*words, status=status).output
    if program == "python" and words[0].startswith("examples/") and not status:
        with patch.object(sys, "argv", words), contextlib.redirect_stdout(io.StringIO()) as printed:
            runpy.run_path(words[0], run_name="__main__")
        return printed.getvalue()
    done = subprocess.run(
        ["bash", "-eo", "pipefail", "-c", command],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=300,
    )
    assert done.returncode == status, done.stdout
    return done.stdout


def _plain_words(command):
    """The command's words, or None if it takes a shell to read it."""
    command = command.replace("\\\n", " ")
    bare = re.sub(r"""'[^']*'|"[^"$`]*"|(?<!\S)#.*""", "", command)
    return None if re.search(r"[|&;<>()$`*]", bare) else shlex.split(command, comments=True)
