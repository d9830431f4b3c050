"""The way into the reader: a table, a `dataset.yaml` or a frame becomes a validated data set."""

from contextlib import suppress
from dataclasses import dataclass, replace

from treemass.core.answers import Answer, combined
from treemass.core.doubts import Doubt
from treemass.core.runner import QuestionError
from treemass.errors import InputError
from treemass.tables.batches import Batches
from treemass.tables.dataset import Dataset
from treemass.tables.origin import Origin, Source, open_origin
from treemass.tables.reading import read_once
from treemass.tables.spec import Kind

_MOST_ROUNDS = 20


@dataclass
class _Rounds:
    """What comes of reading a table again and again, by the first choice of each question."""

    origin: Origin  # with those choices
    asked: list[Doubt]
    batches: Batches | None = None
    refusal: InputError | None = None  # the first that no question stands for


def read_dataset(
    source: Source,
    kind: Kind | None = None,
    *,
    skip_bad_rows: bool | None = None,
    answers: Answer | None = None,
) -> Dataset:
    """Read a table, a `dataset.yaml` or its folder, or a frame.

    `kind` is told from the headers if not given. Raises `InputError`, which lists every problem,
    if a row has an error, unless `skip_bad_rows` here or in the YAML says to go on without it.
    """
    skipping = {} if skip_bad_rows is None else {"skip_bad_rows": skip_bad_rows}
    return ingest(open_origin(source, kind, combined([answers or {}, skipping]))).whole()


def ingest(origin: Origin, *, on_disk: bool = False) -> Batches:
    """Return the validated data set, or raise with all of its questions at once."""
    rounds = _read_in_rounds(origin, on_disk)
    if rounds.asked:
        raise QuestionError(rounds.asked, rounds.refusal)
    if rounds.batches is None:
        raise rounds.refusal or AssertionError("A reading gives rows, a refusal or a question.")
    return rounds.batches


def trial_reading(origin: Origin) -> tuple[Dataset | None, bool]:
    """Return the data set without any bad rows, if it can be read, and whether that took a guess.

    The guess is the first choice of any question that is still open.
    """
    rounds, dataset = _read_in_rounds(origin, on_disk=False), None
    with suppress(InputError):
        skipping = rounds.origin.answered({"skip_bad_rows": True})
        dataset = (rounds.batches or read_once(skipping, on_disk=False)).whole()
    return dataset, len(rounds.asked) > len(origin.questions)


def _read_in_rounds(origin: Origin, on_disk: bool) -> _Rounds:
    rounds = _Rounds(origin, list(origin.questions))
    for _ in range(_MOST_ROUNDS):
        try:
            return replace(rounds, batches=read_once(rounds.origin, on_disk))
        except InputError as error:
            lead = error.lead if isinstance(error, QuestionError) else error
            rounds.refusal = rounds.refusal or lead
            # Several files of one layout raise the same question.
            known = {(each.text, each.column) for each in rounds.asked}
            new = [each for each in error.questions if (each.text, each.column) not in known]
        if not new:
            break
        new = list(map(rounds.origin.addressed, new))
        rounds.asked += new
        rounds.origin = rounds.origin.answered(combined(each.choices[0].answer for each in new))
    return rounds
