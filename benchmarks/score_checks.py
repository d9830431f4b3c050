"""Score the reader's checks on generated sheets, and print the false alarms and the misses.

    python benchmarks/score_checks.py --sheets 400 --trap-sheets 20 --seed 0

To see what a change to a check does, compare the files that `--outcomes` writes before and after.
"""

import argparse
import re
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from sheets import trial
from sheets.traps import TRAPS

_PINNED_EVERY = 4  # so many plain sheets, one is also held to its true total
_INVENTORIES_PER_HARVEST = 20


def score_sheet(kind: str, seed: int, number: int, depth: str, folder: Path) -> dict[str, Any]:
    sheet = trial.generate(kind, seed, number)
    path = sheet.write(folder / f"{re.sub(r'[ ,]+', '_', kind)}_{number}.csv")
    if depth == "read":
        outcome = trial.read_only(sheet, path)
    else:
        outcome = trial.run(sheet, path, is_pinned=kind in TRAPS)
    score = {
        "kind": kind,
        "number": number,
        "codes": ";".join(sorted(outcome.codes)),
        "false_alarms": ";".join(sorted(outcome.false_alarms)),
        "refused": outcome.is_refused,
        "unsettled": outcome.is_unsettled,
        "error": outcome.error,
    }
    if kind in TRAPS:
        score["noticed"] = outcome.is_noticed(TRAPS[kind].codes)
        score["missed"] = outcome.is_missed(TRAPS[kind].codes)
        if depth == "choices" and outcome.questions:
            score["reached"] = trial.choices_reach_truth(sheet, path, outcome)
    elif depth != "read" and number % _PINNED_EVERY == 0:
        score["error"] = trial.run(sheet, path).error
    return score | {"layout": sheet.layout, "headers": " | ".join(sheet.headers.values())}


def report_plain(scores: pd.DataFrame) -> None:
    rows = [
        {
            "Sheets": kind,
            "N": len(group),
            "Refused": _share(group["refused"]),
            "Unsettled": _share(group["unsettled"]),
            "False alarm": _share(group["false_alarms"] != ""),
            "Any warning, true or false": _share(group["codes"] != ""),
            "True total": _count(group["error"].dropna().abs() <= trial.RIGHT_TO),
        }
        for kind, group in scores.groupby("kind", sort=False)
    ]
    _print_table("Plain sheets", rows)
    alarms = scores.assign(code=scores["codes"].str.split(";")).explode("code").query("code != ''")
    false_codes = alarms["false_alarms"].str.split(";")
    alarms["is_false"] = [
        code in each for code, each in zip(alarms["code"], false_codes, strict=True)
    ]
    n_sheets = scores["kind"].value_counts()
    rows = [
        {
            "Code": f"`{code}`",
            "Sheets": kind,
            "Warning": "false" if is_false else "true",
            "N": n,
            "Share": f"{n / n_sheets[kind]:.1%}",
        }
        for (kind, code, is_false), n in alarms.value_counts(["kind", "code", "is_false"]).items()
    ]
    _print_table("Warnings on plain sheets", rows)


def report_traps(scores: pd.DataFrame) -> None:
    scores = scores.assign(codes_sought=[", ".join(TRAPS[kind].codes) for kind in scores["kind"]])
    for heading, key in (("Trap", "kind"), ("Check", "codes_sought")):
        rows = [
            {
                heading: name,
                "N": len(group),
                "Noticed": _share(group["noticed"]),
                "Missed": _share(group["missed"]),
                "Missed, with no warning at all": _share(group["missed"] & (group["codes"] == "")),
                "Stopped or unsettled": _share(group["refused"] | group["unsettled"]),
                "A choice reaches the truth": _count(group["reached"].dropna()),
            }
            for name, group in scores.groupby(key, sort=False)
        ]
        _print_table(f"By {heading.lower()}", rows)


def _share(is_so: pd.Series) -> str:
    return f"{is_so.mean():.1%}"


def _count(is_so: pd.Series) -> str:
    return f"{int(is_so.sum())} of {len(is_so)}" if len(is_so) else "-"


def _print_table(heading: str, rows: list[dict[str, Any]]) -> None:
    print(f"\n## {heading}\n")
    if rows:
        for cells in (rows[0], ["---"] * len(rows[0]), *(row.values() for row in rows)):
            print(f"| {' | '.join(map(str, cells))} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--sheets", type=int, default=400, help="number of plain inventories")
    parser.add_argument("--trap-sheets", type=int, default=20, help="number for each trap")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", default="", help="a pattern that the kinds of sheet must match")
    parser.add_argument(
        "--depth",
        choices=["read", "total", "choices"],
        default="choices",
        help="`total` tries no choices. `read` is quickest: it has no totals, so any warning "
        "counts as noticing a trap, and any silence as a miss",
    )
    parser.add_argument("--outcomes", type=Path, help="a CSV file to write, with a row per sheet")
    parser.add_argument("--keep", type=Path, help="a folder to leave the sheets in")
    options = parser.parse_args()
    counts = {
        "plain inventory": options.sheets,
        "plain harvest": options.sheets // _INVENTORIES_PER_HARVEST,
        **dict.fromkeys(TRAPS, options.trap_sheets),
    }
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        scores = pd.DataFrame(
            score_sheet(kind, options.seed, number, options.depth, folder)
            for kind, count in counts.items()
            if re.search(options.only, kind)
            for number in range(count)
        )
    if options.outcomes:
        scores.to_csv(options.outcomes, index=False, float_format="%.4f")
    is_trap = scores["kind"].isin(TRAPS)
    if not is_trap.all():
        report_plain(scores[~is_trap])
    if is_trap.any():
        report_traps(scores[is_trap].assign(reached=scores.get("reached", np.nan)))


if __name__ == "__main__":
    main()
