"""Cells in which a spreadsheet shows an error, or a formula that was never calculated."""

import numpy as np
import pyarrow.compute as pc

from treemass.core.array_types import Ints
from treemass.core.problems import Problem, about
from treemass.tables.formats.sheet_faults import UNCALCULATED
from treemass.tables.formats.text import Text, matching

_ERRORS = r"#(NULL!|DIV/0!|VALUE!|REF!|NAME\?|NUM!|SPILL!|CALC!|ERROR!)|Err:\d{3}"


def without_error_cells(text: Text, in_workbook: bool) -> tuple[Text, dict[Problem, Ints]]:
    """Return the column with such cells blank, and which of its distinct values have each problem.

    In a text file `#N/A` is a common way to write "no value". In a workbook it is a failed look-up.
    """
    if not pc.any(pc.or_(*(pc.starts_with(text.values, s) for s in ("#", "Err:")))).as_py():
        return text, {}
    errors = f"{_ERRORS}|#N/A" if in_workbook else _ERRORS
    patterns = {about("error_cell"): errors, about("uncalculated_formula"): UNCALCULATED}
    found = {kind: matching(text.values, f"^({pattern})$") for kind, pattern in patterns.items()}
    blanked = pc.if_else(np.logical_or(*found.values()), "", text.values)
    return Text(text.codes, blanked), {k: np.flatnonzero(at) for k, at in found.items() if at.any()}
