"""What a data set's folder of results says, in a few lines.

It is read without pandas, whose import would add a second to a run that has nothing to do.
"""

import json
from pathlib import Path
from typing import Any

from treemass.core.wording import counted
from treemass.pipeline.summary.text import in_brief


def finding_of(folder: Path) -> str:
    """Return what an estimate, a fit or a stored data set found; nothing for another folder."""
    stored, summary = _read_json(folder / "dataset.json"), _read_json(folder / "summary.json")
    if stored:
        used, n_warnings = stored["rows_in"] - stored["rows_skipped"], stored.get("n_warnings", 0)
        rows = f"{used:,} of {counted(stored['rows_in'], 'row')} used"
        return f"{folder.name}: {rows}, with {counted(n_warnings, 'warning')} in problems.csv."
    return in_brief(summary, "workflow") if "headline" in summary else ""


def _read_json(path: Path) -> dict[str, Any]:
    return json.loads(path.read_bytes()) if path.is_file() else {}
