"""Labels that the vocabulary lacks, such as `treatment`, read for a fit that asks for them."""

from collections.abc import Iterable
from dataclasses import replace

from treemass.core.plain_yaml import did_you_mean
from treemass.core.problem_tables import UNREAD_CODES
from treemass.errors import InputError
from treemass.tables.batches import Batches
from treemass.tables.columns.layout import header_key
from treemass.tables.dataset import Dataset
from treemass.tables.ingest import ingest
from treemass.tables.origin import Origin
from treemass.tables.spec import ColumnSpec

# Free text that bears on no check, so reading another header into it changes no row.
_CARRIER = "record_id"


def with_own_labels(origin: Origin, ingested: Batches, headers: Iterable[str]) -> Dataset:
    """Return the data set, with a text column for each of `headers`, under that name."""
    dataset = ingested.whole()
    rows, problems = dataset.rows, dataset.problems
    keys = list(rows.filter(["file", "row"]))
    for header in headers:
        _require_header(ingested, header)
        columns = origin.spec.columns | {_CARRIER: ColumnSpec.model_validate({"from": header})}
        again = replace(origin, spec=origin.spec.model_copy(update={"columns": columns}))
        labels = ingest(again.answered({"skip_bad_rows": True})).whole().rows
        labels = labels.reindex(columns=[*keys, _CARRIER]).drop_duplicates(keys)
        rows = rows.merge(labels.rename(columns={_CARRIER: header}), how="left", on=keys)
        rows[header] = rows[header].astype("str")
        unread = problems["code"].isin(UNREAD_CODES)
        is_own = problems["column"].fillna("").map(header_key) == header_key(header)
        problems = problems[~(unread & is_own)].reset_index(drop=True)
    return replace(dataset, rows=rows, problems=problems)


def _require_header(ingested: Batches, header: str) -> None:
    for file, plan in ingested.plans[:1]:
        found = [name for name in plan.layout.headers if name]
        if header_key(header) not in map(header_key, found):
            hint = did_you_mean(header, found) or f" Its headers are: {', '.join(found[:40])}."
            raise InputError(f"{file}: there is no column `{header}` to choose trees by.{hint}")
