"""Hold every method that fits, enumeration, sampling, bounds and SAT against each other."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from symrel import progress
from symrel.algebra.chances import ASSUMED_P
from symrel.algebra.evaluation import exact_value
from symrel.algebra.formula import Formula
from symrel.checks.bounds import bounds_of
from symrel.checks.identity import ERROR_CHANCE, same_formula
from symrel.checks.numbers import digits
from symrel.checks.sat import sat_checks
from symrel.checks.verdict import Check, Verdict
from symrel.errors import SymrelError, TooLargeError
from symrel.measures.question import Question, Reliability
from symrel.measures.run import run
from symrel.model.limits import DEFAULT_MAX_TERMS, Limits
from symrel.states.enumeration import enumerate_states, parts_to_enumerate
from symrel.states.sampling import estimate

#: Each check is kept to a second or two, unless the user sets a limit on terms.
_TERMS = 3_000
_GIGABYTES = Fraction(1, 4)
_SAMPLES = 200_000
_BOUNDS_SECONDS = 1
#: A right formula should all but never be refuted by the luck of the draw.
_CONFIDENCE = 0.999999


@dataclass(frozen=True)
class _Reference:
    """The formula that everything else is held against, and its value."""

    question: Question
    formula: Formula
    chances: Sequence[Fraction]
    value: Fraction
    failing: bool

    def shown(self, value: Fraction | float, figures: int = 12) -> str:
        return digits(1 - Fraction(value) if self.failing else Fraction(value), figures)


def cross_check(question: Question, *, failing: bool = False) -> Verdict:
    limits = question.limits
    if limits.terms == DEFAULT_MAX_TERMS:
        limits = replace(limits, terms=_TERMS)
    limits = replace(limits, memory=limits.memory or _GIGABYTES)
    formula = question.formula()
    chances = [ASSUMED_P if part.p is None else part.p for part in question.parts]
    value = exact_value(formula._body, chances)
    reference = _Reference(question, formula, chances, value, failing)
    tasks: dict[str, Callable[[], list[Check]]] = {
        name: partial(_method, reference, name, derive)
        for name, derive in question.derivations(limits).items()
        if name != formula.method
    }
    tasks["enumeration"] = partial(_enumeration, reference)
    tasks["Monte Carlo"] = partial(_sampling, reference)
    tasks["bounds"] = partial(_bounds, reference)
    tasks["SAT proofs"] = partial(_proofs, question, limits)
    checks = tuple(_run_all(tasks))
    quantity = question.quantities[failing]
    reasons = [f"The {quantity} by the method {formula.method} is {reference.shown(value)}."]
    if any(part.p is None for part in question.parts):
        reasons.append(
            f"Parts with no probability were given {digits(ASSUMED_P)}. Set it with --p."
        )
    if any(check.status == "disagrees" for check in checks):
        reasons.append("The checks disagree, which is a fault in symrel. Please report it.")
        return Verdict("refuted", question.title, tuple(reasons), checks=checks)
    return Verdict("confirmed", question.title, tuple(reasons), checks=checks)


def _run_all(tasks: dict[str, Callable[[], list[Check]]]) -> Iterator[Check]:
    with progress.task("Cross-checking", len(tasks)) as advance:
        for name, task in tasks.items():
            try:
                yield from task()
            except SymrelError as error:
                # The cure in a message is for the command that would have been run alone.
                yield Check(name, "skipped", str(error).partition(". ")[0].rstrip(".") + ".")
            advance(1)


def _check(name: str, agrees: bool, detail: str) -> Check:
    return Check(name, "agrees" if agrees else "disagrees", detail)


def _method(reference: _Reference, name: str, derive: Callable[[], Formula]) -> list[Check]:
    formula = derive()
    value = exact_value(formula._body, reference.chances)
    same = value == reference.value and same_formula(formula, reference.formula)
    relation = (
        f"the same formula (chance of error {ERROR_CHANCE:.0e})" if same else "another formula"
    )
    return [_check(name, same, f"{reference.shown(value)} exactly, {relation}")]


def _enumeration(reference: _Reference) -> list[Check]:
    question = reference.question
    if (parts := parts_to_enumerate(question.judge)) > question.quick_parts:
        raise TooLargeError(
            f"There are 2^{parts} states, and a cross-check visits at most 2^{question.quick_parts}"
        )
    found = enumerate_states(question.judge, reference.chances)
    detail = f"{reference.shown(found.value)} exactly, from {found.states:,} states"
    return [_check("enumeration", found.value == reference.value, detail)]


def _sampling(reference: _Reference) -> list[Check]:
    found = estimate(
        reference.question.judge,
        reference.chances,
        samples=_SAMPLES,
        seed=0,
        confidence=_CONFIDENCE,
    )
    if found.interrupted:
        raise KeyboardInterrupt
    low, high = found.complement_interval
    ends = sorted((reference.shown(1 - Fraction(x), 6) for x in (low, high)), key=float)
    detail = (
        f"from {ends[0]} to {ends[1]} with {_CONFIDENCE:.4%} confidence, by {_SAMPLES:,} samples"
    )
    return [_check("Monte Carlo", low <= 1 - reference.value <= high, detail)]


def _bounds(reference: _Reference) -> list[Check]:
    found = bounds_of(reference.question, reference.chances, None, _BOUNDS_SECONDS)
    if found.stopped == "interrupted":
        raise KeyboardInterrupt
    low, high = found.unreliability_lower, found.unreliability_upper
    holds = found.lower <= reference.value <= found.upper and low <= 1 - reference.value <= high
    if not reference.failing:
        low, high = found.lower, found.upper
    return [_check("bounds", holds, f"from {low!r} to {high!r}, for certain")]


def _proofs(question: Question, limits: Limits) -> list[Check]:
    if not isinstance(question, Reliability):
        return [Check("SAT proofs", "skipped", "They are for reliability alone.")]
    choices = replace(question.choices, method="grouped", policy=None, limits=limits)
    return sat_checks(question.problem, run(question.problem, choices).terms or (), limits)
