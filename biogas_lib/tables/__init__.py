"""The one reader of users' files: CSV, TSV and workbooks, in any usual encoding and spelling."""

from biogas_lib.tables.batch_test import read_batch_test
from biogas_lib.tables.feedstocks import Feedstocks, read_feedstocks
from biogas_lib.tables.series import AcidAndMethane, Curves, read_acid_and_methane, read_curves
from biogas_lib.tables.table import Hints

__all__ = [
    "AcidAndMethane",
    "Curves",
    "Feedstocks",
    "Hints",
    "read_acid_and_methane",
    "read_batch_test",
    "read_curves",
    "read_feedstocks",
]
