"""The five papers: their printed inputs, what those give, and how that compares."""

import csv
import io
import os

from biogas_lib.papers.abowei import Abowei
from biogas_lib.papers.abunde_neba import AbundeNeba
from biogas_lib.papers.kunatsa import Kunatsa
from biogas_lib.papers.matteus import Matteus
from biogas_lib.papers.paper import Erratum, Paper
from biogas_lib.papers.scoring import Row
from biogas_lib.papers.wanasolo import Wanasolo

__all__ = [
    "Abowei",
    "AbundeNeba",
    "Erratum",
    "Kunatsa",
    "Matteus",
    "Paper",
    "Row",
    "Wanasolo",
    "all_papers",
    "scorecard_csv",
]


def all_papers(data_dir: str | os.PathLike[str] | None = None) -> list[Paper]:
    """Every paper in the order of the course, reading its tables from `data_dir`."""
    return [paper(data_dir) for paper in (Kunatsa, Wanasolo, Abowei, Matteus, AbundeNeba)]


def scorecard_csv(papers: list[Paper]) -> str:
    """The papers' rows as CSV: paper, item, quantity, printed, computed, status, note."""
    text = io.StringIO()
    rows = (row for paper in papers for row in paper.rows)
    csv.writer(text, lineterminator="\n").writerows([Row._fields, *rows])
    return text.getvalue()
