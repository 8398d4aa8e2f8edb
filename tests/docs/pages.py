"""The manual's pages, as their fenced blocks, headings and links."""

import re
from dataclasses import dataclass
from functools import cache

from markdown_it import MarkdownIt

from tests.cases import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


@dataclass(frozen=True)
class Block:
    """A fence such as ``csv file=campus.csv``: its language, and the tags that follow it."""

    place: str
    language: str
    tags: dict
    text: str


def name_of(page):
    return page.relative_to(ROOT).as_posix()


@cache
def _tokens(page):
    return MarkdownIt("commonmark").enable("table").parse(page.read_text(encoding="utf-8"))


def blocks(page):
    """An indented block counts too. It has no language, so nothing can run it."""
    found = []
    for token in _tokens(page):
        if token.type in ("fence", "code_block"):
            language, *words = token.info.split() or [""]
            tags = dict(word.partition("=")[::2] for word in words)
            place = f"{name_of(page)}:{token.map[0] + 1}"
            found.append(Block(place, language, tags, token.content))
    return found


def _inlines(page):
    return [child for token in _tokens(page) for child in token.children or ()]


def links(page):
    targets = [x.attrs.get("href") or x.attrs.get("src") for x in _inlines(page)]
    return [target for target in targets if target]


def code_spans(page):
    return [x.content for x in _inlines(page) if x.type == "code_inline"]


def anchors(page):
    """The anchors that GitHub gives the headings."""
    tokens = _tokens(page)
    titles = [tokens[i + 1].content for i, x in enumerate(tokens) if x.type == "heading_open"]
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}
