"""Batch curves, rate laws and the modified Hill model."""

from biogas_lib.kinetics.curves import (
    cone,
    first_order,
    first_order_lag,
    gompertz,
    logistic,
    nth_order,
    two_pool,
)
from biogas_lib.kinetics.hill import HillModel, HillRun, HillState, SteadyState
from biogas_lib.kinetics.rate_laws import FirstOrder, Gompertz, Monod, NthOrder

__all__ = [
    "FirstOrder",
    "Gompertz",
    "HillModel",
    "HillRun",
    "HillState",
    "Monod",
    "NthOrder",
    "SteadyState",
    "cone",
    "first_order",
    "first_order_lag",
    "gompertz",
    "logistic",
    "nth_order",
    "two_pool",
]
