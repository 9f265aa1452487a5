"""Ideal reactors: their size, their washout, and what networks of them can attain."""

from biogas_lib.reactors.attainable.construction import attainable_region
from biogas_lib.reactors.attainable.network import Feed, Mixer, Network, Reactor
from biogas_lib.reactors.attainable.paths import ReactorPath
from biogas_lib.reactors.attainable.region import BoundaryPiece, Conditions, Region
from biogas_lib.reactors.chemostat import Chemostat
from biogas_lib.reactors.design import Design, size_reactor, wall_thickness

__all__ = [
    "BoundaryPiece",
    "Chemostat",
    "Conditions",
    "Design",
    "Feed",
    "Mixer",
    "Network",
    "Reactor",
    "ReactorPath",
    "Region",
    "attainable_region",
    "size_reactor",
    "wall_thickness",
]
