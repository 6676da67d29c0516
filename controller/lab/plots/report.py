"""The paper's experiments as PNG files, and as one HTML page that needs no other file."""

import base64
from collections.abc import Sequence
from html import escape
from pathlib import Path

from controller.lab.paper import PaperResult
from radio_adapters.support.files import writing

TITLE = "Dynamic Rate and Channel Selection in Cognitive Radio Systems, reproduced"
STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1rem }
img { max-width: 100% }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .25rem 1rem; text-align: right; border-bottom: 1px solid #ddd }
th:first-child, td:first-child { text-align: left }
"""


def write_report(experiments: Sequence[PaperResult], folder: Path, command: str) -> Path:
    sections = "".join(_section(experiment, folder) for experiment in experiments)
    page = folder / "report.html"
    html = (
        f'<!doctype html>\n<html lang="en"><meta charset="utf-8"><title>{TITLE}</title>\n'
        f"<style>{STYLE}</style>\n<h1>{TITLE}</h1>\n"
        f"<p>The experiments of R. Combes and A. Proutiere, from <code>{escape(command)}</code>."
        f"</p>\n{sections}</html>\n"
    )
    with writing(page):
        page.write_text(html, encoding="utf-8")
    return page


def _section(experiment: PaperResult, folder: Path) -> str:
    html = f"<h2>{escape(experiment.title)}</h2>\n<p>{escape(experiment.method)}</p>\n"
    if experiment.figure:
        path = folder / f"{experiment.name}.png"
        with writing(path):
            experiment.figure.savefig(path)
        image = base64.b64encode(path.read_bytes()).decode()
        html += f'<img alt="{escape(experiment.title)}" src="data:image/png;base64,{image}">\n'
    if experiment.table:
        heading, *rows = experiment.table
        html += f"<table>{_row('th', heading)}{''.join(_row('td', row) for row in rows)}</table>\n"
    return html


def _row(tag: str, cells: Sequence[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>\n"
