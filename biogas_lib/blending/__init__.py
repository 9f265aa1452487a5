"""The best mixture of feedstocks, by linear programming."""

from biogas_lib.blending.blend import Blend, best_blend
from biogas_lib.blending.programme import InfeasibleBlend

__all__ = ["Blend", "InfeasibleBlend", "best_blend"]
