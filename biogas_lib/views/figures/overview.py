"""The scorecard at a glance."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from biogas_lib.papers import Paper
from biogas_lib.papers.scoring import STATUSES
from biogas_lib.views.style import BLUE, GREEN, ORANGE, RED, SKY, panels


def scorecard(papers: Sequence[Paper]) -> Figure:
    """Each paper's rows, stacked by status."""
    figure, (ax,) = panels("The scorecard", size=(9.0, 3.0))
    names, left = [paper.name for paper in papers], np.zeros(len(papers))
    for status, colour in zip(STATUSES, (BLUE, SKY, GREEN, ORANGE, RED, "#D0D0D0"), strict=True):
        counts = [paper.tally().get(status, 0) for paper in papers]
        ax.barh(names, counts, left=left, color=colour, edgecolor="white", label=status)
        left += counts
    ax.invert_yaxis()
    ax.set_xlabel("printed results and figures (count)")
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return figure
