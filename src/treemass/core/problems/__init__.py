"""Every kind of problem, each defined once in the YAML files here: its code, severity and words.

An entry is a code, and under it one of `error`, `warning` or `note` with the message, in which
`{name}` marks a detail that the check fills in. Programs go by the code, which never changes once
it is released. Every warning is shown beside the total. `qualifies: total` puts a note there too,
and `qualifies: change` puts either beside the change.
"""

from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Literal

from treemass.core.plain_yaml import load_mapping

Severity = Literal["error", "warning", "note"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "note")


@dataclass(frozen=True)
class Problem:
    code: str
    severity: Severity
    message: str
    qualifies: str | None = None

    def but(self, message: str = "", severity: Severity | None = None) -> "Problem":
        """Return this problem in other words, or with another severity."""
        return replace(self, message=message or self.message, severity=severity or self.severity)


@cache
def known_problems() -> dict[str, Problem]:
    return {
        code: Problem(code, severity, entry[severity], entry.get("qualifies"))
        for file in sorted(Path(__file__).parent.glob("*.yaml"))
        for code, entry in load_mapping(file).items()
        for severity in SEVERITIES
        if severity in entry
    }


def about(code: str, /, **details: object) -> Problem:
    """Return the problem that has this code, with the details of its message filled in."""
    problem = known_problems()[code]
    return problem.but(problem.message.format(**details)) if details else problem
