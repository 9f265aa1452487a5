"""What the notebooks show: one plot style, the figures, the explorers and the exercise checker."""

from biogas_lib.views import explorers, figures
from biogas_lib.views.exercises import check
from biogas_lib.views.explorer import Choice, Explorer, Slider
from biogas_lib.views.output import Gallery, ProgressBar, show_table
from biogas_lib.views.quotes import quoted
from biogas_lib.views.reports import show_parameters, show_potentials, show_ranking
from biogas_lib.views.style import panels

__all__ = [
    "Choice",
    "Explorer",
    "Gallery",
    "ProgressBar",
    "Slider",
    "check",
    "explorers",
    "figures",
    "panels",
    "quoted",
    "show_parameters",
    "show_potentials",
    "show_ranking",
    "show_table",
]
