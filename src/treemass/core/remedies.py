"""A remedy as each front words it: a flag, a key of `dataset.yaml`, an argument or a button.

A message names its remedy as "the setting `plot_area_ha`" or "the answer `decimal: ","`".
"""

import re
from collections.abc import Mapping
from typing import Any, Literal

from treemass.core.answers import Answer, flags_of
from treemass.core.plain_yaml import load_value, one_line
from treemass.errors import InputError

Front = Literal["command", "workflow", "python", "app"]

HOW_TO_ANSWER: dict[Front, str] = {
    "command": "To answer, run the command again with the flags under your choice.",
    "workflow": (
        "To answer, put the line under your choice in the data set's dataset.yaml. If that has "
        "the key already, add to what is under it."
    ),
    "python": "To answer, call the function again with the argument under your choice.",
    "app": "To answer, click your choice in the app.",
}
FIRST_CHOICES_ASSUMED = "Each figure assumes the first choice of every other question."


def remedy(answer: Answer, front: Front) -> str:
    """Return an answer as the user of this front types it. In the app, it has a button."""
    if front == "command":
        return flags_of(answer)
    if front == "python":
        return f"answers={dict(answer)!r}"
    return one_line(answer)[1:-1] if front == "workflow" else ""


def worded(text: str, front: Front) -> str:
    """Return a message with its remedies in this front's words."""

    def setting(found: re.Match[str]) -> str:
        name = found[1]
        if front == "command":
            return f"--{name.replace('_', '-')}"
        return f"the argument `{name}`" if front == "python" else found[0]

    def answer(found: re.Match[str]) -> str:
        try:
            given = remedy(load_value(f"{{{found[1]}}}", "a message"), front) or found[1]
        except (InputError, AttributeError, TypeError):  # it was a cell of the user's
            return found[0]
        return f"`{given}` in dataset.yaml" if front in ("workflow", "app") else f"`{given}`"

    return re.sub(r"the answer `([^`]+)`", answer, re.sub(r"the setting `(\w+)`", setting, text))


def question_lines(question: Mapping[str, Any], front: Front) -> list[str]:
    """Return a stored question as text: each choice with what it gives, and how to choose it."""
    lines = [worded(question["text"], front)]
    for choice in question["choices"]:
        lines.append(f"  - {choice['label']}. {outcome_of(choice)}".rstrip())
        if typed := remedy(choice["answer"], front):
            lines.append(f"      {typed}")
    return lines


def outcome_of(choice: Mapping[str, Any]) -> str:
    """Return what a stored choice gave when it was tried, or nothing if it was not."""
    return f"That gives {choice['total']} ({choice['counts']})." if choice["total"] else ""


def cautions_of(summary: Mapping[str, Any]) -> list[Mapping[str, Any]]:
    """Return a summary's cautions, less the questions that unsettle it, which come before all."""
    leading = [at for at, question in enumerate(summary["questions"]) if question["unsettles"]]
    return [caution for caution in summary["caveats"] if caution["question"] not in leading]


def caution_lines(summary: Mapping[str, Any], front: Front) -> list[list[str]]:
    """Return each of those cautions as text, with its choices if it is a question."""
    return [
        [worded(caution["text"], front)]
        if caution["question"] is None
        else question_lines(summary["questions"][caution["question"]], front)
        for caution in cautions_of(summary)
    ]
