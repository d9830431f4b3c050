"""The schemas of the audit's tables: claims, main results, equations and the mutation test."""

from functools import cache

import pandera.pandas as pa

from treemass.core.problems import about
from treemass.schemas.building import refuse, refuse_pair, schema_of
from treemass.schemas.fields import category, fields_of

_EVIDENCE = ("raw_trees", "printed_statistics", "simulation", "arithmetic", "reprint", "none")
_VERDICTS = ("reproduced", "consistent", "differs", "needs_data")
_PAPER = fields_of("text", paper="Key of the paper")
_SOUGHT = category("evidence_sought", "What the check uses when it has its data", *_EVIDENCE)

CLAIM_FIELDS = {
    **fields_of("text", claim_id="Permanent id: the value's id, then the route of its check"),
    **_PAPER,
    **fields_of(
        "text",
        locator="Table (`t2`, `a1`), figure (`fig3`) or part of the text (`abstract`)",
        statement="What the value is",
        printed="The digits as printed",
        recomputed="The recomputed value, to one more digit",
    ),
    **category("evidence", "What settled the claim", *_EVIDENCE),
    **category("verdict", "`needs_data` with a recomputed value is inconclusive", *_VERDICTS),
    **fields_of(
        "text",
        explanation="Why, with the likely cause or the missing data",
        value_id="Id of the printed value, shared by its checks",
    ),
    **_SOUGHT,
    **fields_of(
        "number",
        recomputed_value="The recomputed value in full",
        allowed_low="Lower end of the interval that the printed value must round from",
        allowed_high="Upper end of that interval",
    ),
    **fields_of(
        "text",
        method="How it is recomputed",
        inputs="The printed values that the method starts from",
    ),
    **fields_of("count", table_row="Row of the transcribed table, from 1"),
    **fields_of("text", table_column="Column of the transcribed table"),
    **category("points_to", "For `differs`: where the cause lies", "paper", "data", "method"),
    **fields_of(
        "amount",
        "%",
        detects_pct="The smallest error beyond rounding, up or down, that the test is sure to "
        "notice: in the value, or for a coefficient in the prediction at mid-range",
    ),
    **fields_of(
        "text",
        fault="Where it points to the paper: the id of the first claim with its value or its cause",
        equation_id="The equation in whose row the value stands",
        coefficient="Which of its coefficients the value is, `a` to `e`",
        reprint_of="The equation that this row reprints, under which it is counted",
        input_equations="The equations whose coefficients are inputs, joined by `;`",
    ),
}
MAIN_RESULT_FIELDS = {
    **_PAPER,
    **fields_of(
        "text",
        statement="The result, in our words",
        printed="The values that state it, or how many there are",
        recomputed="The same values by the strongest evidence, or a count of their outcomes",
    ),
    **category(
        "standing",
        "What the tests say of it",
        *("stands", "stands in part", "does not stand", "cannot be told"),
    ),
    **fields_of(
        "text",
        evidence="The kinds of evidence behind the standing, joined by `;`",
        claims="Ids of the claims that it rests on, joined by `;`",
    ),
}
CONFIRMATION_FIELDS = {
    **fields_of("text", equation_id="Id in the catalogue"),
    **_PAPER,
    **fields_of(
        "text",
        taxon="Plant or group, as printed",
        component="What it predicts",
        reprint_of="The equation that it reprints, under which it is counted",
    ),
    **category(
        "confirmation",
        "What weighed trees say of it",
        *("confirmed", "agrees", "differs", "inconclusive", "paper_only", "unchecked"),
    ),
    **fields_of("text", claims="Ids of the claims that decide it, joined by `;`"),
}
_SCORE_FIELDS = {
    **_PAPER,
    **_SOUGHT,
    **fields_of(
        "count",
        **{verdict: f"Claims with the verdict `{verdict}`" for verdict in _VERDICTS},
        claims="All claims",
        differs_paper="Differences that point to the paper's text",
        differs_data="Differences that point to other data",
        differs_method="Differences that point to another method",
        inconclusive="Those of `needs_data` that were recomputed, by too weak a test",
        faults="Faults, each counted at its first claim",
        on_reprints="Those of `claims` that stand in a reprinted row",
    ),
}
MUTATION_FIELDS = {
    **_PAPER,
    **fields_of(
        "text",
        equation_id="Id in the catalogue",
        coefficient="The coefficient, `a` to `e`",
        printed="The digits as printed",
        spoilt="The digits put in their place",
    ),
    **fields_of("amount", "%", mass_change_pct="What that does to the prediction at mid-range"),
    **fields_of("text", evidence="Kinds of evidence of the checks that bear on it, joined by `;`"),
    **fields_of("yes_no", testable="Whether trees, a reprint or pooled statistics bear on it"),
    **category(
        "outcome", "What the audit made of it", "noticed", "missed", "already_differs", "unchecked"
    ),
}


@cache
def claims() -> pa.DataFrameSchema:
    return schema_of(
        "claims",
        "A row for each printed value and each route by which the audit checks it",
        CLAIM_FIELDS.values(),
        key=["claim_id"],
        filled=["claim_id", "paper", "value_id", "evidence", "verdict", "explanation"],
        checks=[
            refuse_pair(
                about("allowed_reversed"), "allowed_low", "allowed_high", lambda a, b: a > b
            ),
            refuse(
                about("difference_unexplained"),
                lambda rows: rows["points_to"].notna() != (rows["verdict"] == "differs"),
                "points_to",
            ),
        ],
    )


@cache
def main_results() -> pa.DataFrameSchema:
    meaning = "A row for each main result of a paper"
    filled = ["paper", "statement", "standing"]
    return schema_of("main_results", meaning, MAIN_RESULT_FIELDS.values(), filled=filled)


@cache
def confirmations() -> pa.DataFrameSchema:
    meaning = "`audit/equations.csv`: a row for each equation, with what weighed trees say of it"
    fields, filled = CONFIRMATION_FIELDS.values(), ["equation_id", "confirmation"]
    return schema_of("confirmations", meaning, fields, key=["equation_id"], filled=filled)


@cache
def scoreboard() -> pa.DataFrameSchema:
    meaning, key = "Claims counted by paper and by evidence", ["paper", "evidence_sought"]
    return schema_of("scoreboard", meaning, _SCORE_FIELDS.values(), key=key, filled=_SCORE_FIELDS)


@cache
def mutations() -> pa.DataFrameSchema:
    meaning = "`mutation/coefficients.csv`: a row for each coefficient that was spoilt"
    return schema_of("mutations", meaning, MUTATION_FIELDS.values(), filled=MUTATION_FIELDS)


@cache
def refits() -> pa.DataFrameSchema:
    fields = {
        **fields_of("text", equation_id="The equation"),
        **fields_of("number", printed="Its prediction at one size", refitted="The refit's"),
        **fields_of("text", unit="Unit of both"),
    }
    return schema_of("refits", "Printed equations beside their refits to trees", fields.values())


TABLES = {
    table.__name__: table
    for table in (claims, main_results, confirmations, refits, scoreboard, mutations)
}
