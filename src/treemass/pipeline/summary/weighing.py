"""Each choice of a question, tried out: what it gives, and how far that moves the result."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import pandas as pd

from treemass.core.answers import Answer, combined
from treemass.core.doubts import Choice, Doubt
from treemass.core.problems import about
from treemass.core.runner import QuestionError
from treemass.core.wording import counted, listed, rounded
from treemass.errors import InputError
from treemass.tables.batches import Batches
from treemass.tables.dataset import Dataset
from treemass.tables.ingest import ingest, trial_reading
from treemass.tables.origin import Origin
from treemass.tables.sampling import Sample

UNSETTLING = 0.10  # a result is unsettled if another reading moves it by more than this share
_NO_EFFECT = 0.0005
# A sample can miss the few plots that a doubt is about. So unless it moves by more than this
# share, the choices are tried on the whole table, if that fits in memory.
_CLEAR_IN_A_SAMPLE = 0.25
_MOST_ROWS_TRIED_WHOLE = 1_500_000
_MOST_TRIALS = 40
_MOST_CELLS_TRIED = 5_000_000  # for questions that stop the run, as the rest can wait their turn
# A choice that spoils more rows than this is wrong. A few may be slips that it brings to light.
_MOST_SPOILT = 0.20
# A change of nearly 0 is compared with this share of the total, or any move would be vast.
_SMALLEST_BASE = 0.01


@dataclass(frozen=True)
class Outcome:
    """What one reading gives. Each figure's key is its wording, as in `{} t CO2-e/ha`."""

    counts: str
    figures: dict[str, float]  # the total comes first
    is_possible: bool = True
    share_skipped: float = 0.0


# A choice is kept without figures if its trial may have failed by a guess at another question.
_UNTRIED = Outcome("", {})
Measure = Callable[[Dataset, Sample], Outcome]


def ingest_or_ask(origin: Origin, measure: Measure, *, on_disk: bool = False) -> Batches:
    """Return the data set, or raise its questions with what each choice would give."""
    try:
        return ingest(origin, on_disk=on_disk)
    except QuestionError as error:
        raise QuestionError(
            weigh(error.questions, Sample.of(origin), measure), error.lead
        ) from None


def with_weighed_questions(
    dataset: Dataset, measure: Measure, actual: Outcome | None = None
) -> Dataset:
    """Return the data set with its questions weighed, the heaviest first.

    A question that would change no figure becomes a note. `actual` is what the whole table gave.
    """
    is_tried_whole = dataset.rows_in <= _MOST_ROWS_TRIED_WHOLE
    if dataset.origin is None:  # nothing can be tried, so all may be at stake
        questions = [replace(each, effect=1.0) for each in dataset.questions]
    elif not _can_be_tried(dataset.questions):  # then no sample need be drawn
        questions = list(dataset.questions)
    else:
        sample = Sample.of(dataset.origin)
        questions = weigh(dataset.questions, sample, measure, actual)
        if sample.share < 1 and is_tried_whole:
            unclear = [n for n, q in enumerate(questions) if rank_of(q.effect) < _CLEAR_IN_A_SAMPLE]
            again = [dataset.questions[n] for n in unclear]
            whole = weigh(again, Sample(dataset.origin), measure, actual)
            for n, question in zip(unclear, whole, strict=True):
                questions[n] = question
    problems, kept = dataset.problems.copy(), []
    for question in questions:
        its_own = problems["message"] == question.problem.message
        problems.loc[its_own, "effect"] = question.effect
        # Without a live total, the dead mass may still hang on the question.
        if is_tried_whole and rank_of(question.effect) < _NO_EFFECT and question.choices[0].value:
            problems.loc[its_own, "severity"] = "note"
        else:
            kept.append(question)
    kept.sort(key=lambda each: -rank_of(each.effect))
    return replace(dataset, problems=problems, questions=tuple(kept))


def rank_of(effect: float | None) -> float:
    """Return an effect to sort by. One that is not known ranks just below those that unsettle."""
    return UNSETTLING if pd.isna(effect) else effect


def is_unsettling(effect: float | None) -> bool:
    return rank_of(effect) > UNSETTLING


def weigh(
    questions: Sequence[Doubt], sample: Sample, measure: Measure, actual: Outcome | None = None
) -> list[Doubt]:
    """Return the questions with what each choice gives, and without the choices that fail.

    The figures of a sample that is not the whole table are scaled to `actual`.
    """
    if not _can_be_tried(questions):
        return list(questions)
    weighed, n_trials = [], 0

    def trial(answer: Answer) -> Outcome | None:
        outcome, is_guess = None, False
        with suppress(InputError):
            dataset, is_guess = trial_reading(sample.answered(answer))
            if dataset:
                skipped = dataset.rows_skipped / dataset.rows_in
                outcome = replace(measure(dataset, sample), share_skipped=skipped)
        if is_guess and not (outcome and outcome.is_possible and skipped < _MOST_SPOILT):
            return _UNTRIED
        return outcome

    has_run = all(each.problem.severity != "error" for each in questions)
    as_read = actual if sample.share == 1 else None
    as_read = (as_read or trial({})) if has_run else None
    earlier: list[Answer] = []  # a question that stops the run takes those before it as answered
    for question in questions:
        rivals = question.choices[1:] if has_run else question.choices
        n_trials += len(rivals)
        has_time = not earlier or n_trials * sample.n_cells <= _MOST_CELLS_TRIED
        if rivals and has_time and n_trials <= _MOST_TRIALS:
            outcomes = [trial(combined([*earlier, choice.answer])) for choice in rivals]
            outcomes = [as_read, *outcomes] if has_run else outcomes
            if sample.share < 1:
                outcomes = [each and _scaled(each, as_read, actual) for each in outcomes]
            question = _with_outcomes(question, outcomes, has_run=has_run)
        if not has_run:
            earlier.append(question.choices[0].answer)
        weighed.append(question)
    return weighed


def _can_be_tried(questions: Sequence[Doubt]) -> bool:
    return any(len(each.choices) > 1 or each.problem.severity == "error" for each in questions)


def _scaled(outcome: Outcome, of_sample: Outcome | None, of_whole: Outcome | None) -> Outcome:
    """Return a sample's outcome, scaled so that the reading that was taken has its true figures."""
    if outcome is _UNTRIED:
        return outcome
    figures = {}
    for wording, value in outcome.figures.items():
        sampled, whole = (each and each.figures.get(wording) for each in (of_sample, of_whole))
        figures[f"about {wording}"] = value * whole / sampled if sampled and whole else value
    return replace(outcome, counts=f"tried on a sample of {outcome.counts}", figures=figures)


def _with_outcomes(question: Doubt, outcomes: list[Outcome | None], *, has_run: bool) -> Doubt:
    tried = [(c, each) for c, each in zip(question.choices, outcomes, strict=True) if each]
    if not tried or (has_run and outcomes[0] is None):
        return question  # the fault lies elsewhere, so no choice is to blame
    fewest = min((each.share_skipped for _, each in tried if each is not _UNTRIED), default=0)
    readable = [
        (choice, outcome)
        for choice, outcome in tried
        if outcome.share_skipped - fewest < _MOST_SPOILT or "skip_bad_rows" in choice.answer
    ]
    possible = [pair for pair in readable if pair[1].is_possible] or readable
    if has_run and possible[0] is not tried[0]:
        possible = [tried[0], *(pair for pair in possible if pair[0] is not tried[0][0])]
    choices = [_described(choice, outcome, possible) for choice, outcome in possible]
    effects = [choice.effect for choice in choices[1:] if choice.effect is not None]
    text = question.text
    if impossible := [f"“{pair[0].label}”" for pair in readable if pair not in possible]:
        text += f" No real forest fits {listed(impossible, 'or')}, so that is not offered."
    return replace(question, choices=choices, question=text, effect=max(effects, default=None))


def _moves(outcome: Outcome, base: Outcome) -> dict[str, float]:
    """Return how far each figure is from that of the first choice, as a share of the latter."""
    smallest = _SMALLEST_BASE * next(iter(base.figures.values()), 0)
    return {
        wording: abs(value - base.figures[wording])
        / (max(abs(base.figures[wording]), smallest) or 1)
        for wording, value in outcome.figures.items()
        if wording in base.figures
    }


def _described(choice: Choice, outcome: Outcome, among: list[tuple[Choice, Outcome]]) -> Choice:
    """Return a choice with its total. Another figure is added where only that tells them apart."""
    if outcome is _UNTRIED:
        return choice
    base, shown = among[0][1], list(outcome.figures)[:1]
    moves = pd.DataFrame([_moves(other, base) for _, other in among]).max()
    if (
        len(moves)
        and moves.iloc[0] <= UNSETTLING < moves.max()
        and moves.idxmax() in outcome.figures
    ):
        shown.append(str(moves.idxmax()))
    total = ", with ".join(wording.format(rounded(outcome.figures[wording])) for wording in shown)
    counts = outcome.counts
    if outcome.share_skipped:
        counts += ", without the rows that have errors"
    effect = max(_moves(outcome, base).values(), default=None)
    value = next(iter(outcome.figures.values()), None)
    return Choice(choice.label, choice.answer, counts, total or "no estimate", value, effect)


def inherited(harvest: str, question: Doubt) -> Doubt:
    """Return a harvest's question as an estimate has it, which cannot take the answer."""
    problem = about("harvest_unsettled", name=harvest, question=question.text)
    return Doubt(problem, file=question.file, effect=question.effect)


def refuse_if_unsettled(dataset: Dataset) -> None:
    if unsettling := [each for each in dataset.questions if is_unsettling(each.effect)]:
        questions = counted(len(unsettling), "open question")
        lead = f"{dataset.name} is unsettled, with {questions}. A strict run refuses that."
        raise QuestionError(unsettling, InputError(lead))
