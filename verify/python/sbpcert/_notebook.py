"""Results and operators as HTML. Every text passes through `escape`, as any may be a user's."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

_COLOURS = {
    "#1a7f37": ("certified", "stable", "proved"),
    "#9a6700": ("approximate", "undecided"),
    "#cf222e": ("refuted", "unstable", "failed"),
}


def _word(word: str) -> str:
    colour = next((colour for colour, words in _COLOURS.items() if word in words), "inherit")
    return f'<b style="color: {colour}">{escape(word)}</b>'


def _text(text: str) -> str:
    return f'<pre style="white-space: pre-wrap">{escape(text)}</pre>' if text else ""


def _folded(summary: str, text: str) -> str:
    return f"<details><summary>{summary}</summary>{_text(text)}</details>"


def _table(rows: Iterable[Iterable[str]]) -> str:
    cells = ("".join(f'<td style="text-align: left">{cell}</td>' for cell in row) for row in rows)
    return "<table>" + "".join(f"<tr>{row}</tr>" for row in cells) + "</table>"


def _page(*parts: str) -> str:
    """The classes keep a notebook from reading $...$ as mathematics."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _finding(check: Mapping[str, Any]) -> list[str]:
    status = _word(check["status"]) if check["required"] else f"{check['status']}, not required"
    return [status, *(escape(check.get(key) or "") for key in ("id", "title", "detail"))]


def result_html(keys: Mapping[str, Any], headline: str, report: str) -> str:
    """A result with checks shows them as a table. Any other shows the program's report."""
    heading = f"<p>{_word(keys.get('verdict', ''))} {escape(headline)}</p>"
    if not keys.get("checks"):
        return _page(heading, _text(report))
    notes = [keys.get("cause"), report.rstrip().rpartition("\n")[2]]
    return _page(
        heading,
        _table(_finding(check) for check in keys["checks"] if check.get("shown", True)),
        *(f"<p>{escape(note)}</p>" for note in notes if note),
        _folded("The whole report", report),
    )


def operator_html(name: str, smallest_size: int, remarks: str, text: str) -> str:
    heading = f"<p>Operator <b>{escape(name)}</b>, whose smallest size is {smallest_size} nodes</p>"
    return _page(heading, _text(remarks), _folded("The operator file", text))
