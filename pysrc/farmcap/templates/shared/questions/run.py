"""What each question's button computes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from farmcap import __version__
from farmcap.checks import show
from farmcap.digits import largest
from farmcap.errors import InputError
from farmcap.progress import Progress
from farmcap.sheets.actions import Outcome, Task
from farmcap.sheets.inputs import Values
from farmcap.sheets.listing import Findings
from farmcap.sheets.terminal import text_table
from farmcap.simulation.engine import land
from farmcap.simulation.engine.run import Plan
from farmcap.simulation.questions.cases import Case, Trial, Trials
from farmcap.simulation.questions.downturn import downturn_markup
from farmcap.simulation.questions.reverse import WIDEST_CHANGE, BreakingPoint, reverse_stress
from farmcap.simulation.questions.sensitivity import tornado, two_way
from farmcap.tables.loans.scenarios import read_ranges, read_scenarios
from farmcap.templates.shared.loss_results import amount, method, model_name, percent
from farmcap.templates.shared.questions import listings
from farmcap.templates.shared.questions.inputs import DEFAULT_CAPITAL, MEASURES

QUICK_DRAWS = 2_000_000  # in one run: a tenth of a second or two
FEWEST_SCENARIOS = 4000
_MODELS = {
    "mean": "Constant LGD, at its mean",
    "defaults": "Constant LGD, at its mean among defaults",
    "uncorrelated": "No PD-LGD correlation",
    "acyclical": "No LGD correlation of any kind",
}


@dataclass(frozen=True)
class Subject:
    """The portfolio that is asked about, with what reading it has warned of."""

    case: Case
    label: str
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Answer:
    verdict: str
    trials: Sequence[Trial]  # the base first
    warnings: Sequence[str] = ()


Answerer = Callable[[Case, Values, Findings, Progress | None], Answer]


def prepare(key: str, answerer: Answerer, subject_of: Callable[[Values], Subject], values: Values) -> Task:
    def task(progress: Progress | None) -> Outcome:
        subject, found = subject_of(values), Findings()
        # With the factor held, importance sampling helps less, so the reverse test takes more.
        case = _affordable(subject.case, values["question_scenarios"], QUICK_DRAWS * (2 if key == "reverse" else 1))
        answer = answerer(case, values, found, progress)
        warnings = [*subject.warnings, *(answer.trials[0].warnings if answer.trials else ()), *answer.warnings]
        if any(trial.thin for trial in answer.trials):
            warnings.append("Some runs have too few scenarios for their tail. Raise question_scenarios.")
        stamp = f"{subject.label}; each run has {method(case.model)} {model_name(case.model)}"
        found.blocks[f"{key}_stamp"] = [[f"farmcap {__version__}. {stamp}"]]
        found.blocks[f"{key}_verdict"] = [[answer.verdict + f" See {len(warnings)} warning(s) below." * bool(warnings)]]
        found.say(f"{key}_warnings", warnings or ["None."], printed=False)
        found.texts.append(answer.verdict)
        return found.outcome(warnings)

    return task


def _affordable(case: Case, scenarios: int | None, budget: int) -> Case:
    model = replace(case.model, sampling="importance", precision=None)
    if scenarios is None:
        draws = Plan.of(replace(model, scenarios=FEWEST_SCENARIOS), case.book).draws
        scenarios = max(min(int(round(budget / draws, -3)), model.scenarios), FEWEST_SCENARIOS)
    return replace(case, model=replace(model, scenarios=scenarios))


def _capital(trial: Trial) -> str:
    return f"capital at {percent(trial.tail.confidence)} is {amount(trial.tail.economic_capital)}"


def markup(case: Case, values: Values, found: Findings, progress: Progress | None) -> Answer:
    full, markups = downturn_markup(case, progress)
    rows = [
        [
            *(_MODELS[m.basis], m.confidence, m.capital, m.correlated_capital, m.markup, m.markup_se),
            *(("", "") if m.lgd is None else (m.lgd, m.downturn_lgd)),
        ]
        for m in markups
    ]
    found.add(listings.MARKUP, rows)
    for entry, each in zip(found.summary[listings.MARKUP.name], markups, strict=True):
        entry["basis"] = each.basis
    verdict = f"With its correlations, {_capital(full)}."
    constant = next(m for m in markups if m.confidence == full.tail.confidence)
    if case.model.lgd_distribution == "fixed":
        verdict = "LGD is fixed, so it has no downturn to mark up for. Choose another LGD distribution."
    elif constant.lgd is not None and constant.downturn_lgd is not None:
        verdict += f" To match that, a constant LGD of {constant.lgd:.1%} must become {constant.downturn_lgd:.1%}."
    return Answer(verdict, [full])


def reverse(case: Case, values: Values, found: Findings, progress: Progress | None) -> Answer:
    exposure = float(case.book.exposure.sum()) if case.book else float(case.model.borrowers)
    capital, model = values["capital"] or DEFAULT_CAPITAL * exposure, case.model
    points, trials = reverse_stress(case, capital, progress)

    of_land = model.land_series != land.NONE

    def remark(point: BreakingPoint) -> str:
        if point.factor is None:
            furthest = f"{-WIDEST_CHANGE:.0%}" if of_land else "the lowest z-score"
            return f"Not even at {furthest}" if point.loss < capital else "Used up at any rise"
        if (point.factor if point.land_change is None else point.land_change) >= 0:
            return "Used up without a fall"
        if abs(point.loss - capital) > max(3 * point.loss_se, 0.002 * capital):
            return "The loss jumps past the capital here"
        if point.land_change is None or model.land_series not in land.SERIES:
            return ""
        if model.land_series not in land.PAPER_SERIES:
            worst = min(land.worst_years(model.land_series).values())
            return "Beyond any year of its replay" * (point.land_change < worst)
        changes = land.yearly_changes(model.land_series)
        return f"{(changes <= point.land_change).sum()} of the series' {(changes > -1).sum()} years were as bad"

    rows = [
        [
            *(("Value at risk", p.confidence) if p.confidence else ("Expected loss", "")),
            *(p.factor_sd, p.land_change if of_land else "", p.land_change_se if p.confidence and of_land else ""),
            *(p.factor, p.loss, remark(p)),
        ]
        for p in points
    ]
    found.add(listings.REVERSE, rows)
    found.summary["reverse_capital"] = capital
    held = next(p for p in points if p.factor_sd == 0)
    verdict = f"A capital of {amount(capital)} is {capital / exposure:.1%} of exposure. "
    if held.factor is None:
        verdict += (
            "No fall takes expected loss that far." if held.loss < capital else "No rise brings expected loss below it."
        )
    elif not of_land:
        verdict += f"Expected loss uses it up in a year when the factor, which is not land, is at {held.factor:+.2f}."
    else:
        verdict += f"Expected loss uses it up in a year when land values change by {held.land_change:+.1%}."
    doubt = f"capital is {show(capital)}, a tiny part of the exposure. It is an amount, and not a share."
    return Answer(verdict, trials, [doubt] * (capital < min(1, exposure / 100)))


def swings(case: Case, values: Values, found: Findings, progress: Progress | None) -> Answer:
    result = tornado(case, values["tornado_swing"], read_ranges(values["tornado_ranges"], case.keys[:-1]), progress)
    rows = []
    for bar in result.bars:
        changes, errors = zip(*(end.change_from(result.base) for end in (bar.at_low, bar.at_high)), strict=True)
        capitals = bar.at_low.tail.economic_capital, bar.at_high.tail.economic_capital
        rows.append(
            [bar.key, bar.base, bar.low, bar.high, *capitals, *changes, None if None in errors else max(errors)]
        )
    found.add(listings.TORNADO, rows)
    found.summary["tornado_base"] = result.base.tail.economic_capital
    verdict = f"As the inputs stand, {_capital(result.base)}."
    verdict += f" It moves most with {', '.join(bar.key for bar in result.bars[:3])}." * any(
        any(row[6:8]) for row in rows
    )
    warnings = [f"No swing moves {', '.join(result.left_out)}. Give a range of your own."] * bool(result.left_out)
    return Answer(verdict, [result.base, *(end for bar in result.bars for end in (bar.at_low, bar.at_high))], warnings)


def table(case: Case, values: Values, found: Findings, progress: Progress | None) -> Answer:
    down, rows, across, columns = (values[key] for key in ("row_key", "row_values", "column_key", "column_values"))
    runs, measure = two_way(case, down, rows, across, columns, progress), values["two_way_measure"]
    figures, errors = (
        [[getattr(run.risk if measure == "expected_loss" else run.tail, name) for run in row] for row in runs]
        for name in (measure, measure + "_se")
    )
    for name, cells in (("two_way", figures), ("two_way_se", errors)):
        found.blocks[f"{name}_heading"] = [[f"{down} \\ {across}", *columns]]
        found.blocks[name] = [
            [value, *("n/a" if cell is None else cell for cell in row)] for value, row in zip(rows, cells, strict=True)
        ]
    confidence = None if measure == "expected_loss" else runs[0][0].tail.confidence
    found.summary["two_way"] = {
        **{"measure": measure, "confidence": confidence, "row_key": down, "row_values": rows},
        **{"column_key": across, "column_values": columns, "values": figures, "values_se": errors},
    }
    body = [[show(value), *map(amount, row)] for value, row in zip(rows, figures, strict=True)]
    found.texts.append("Two-way table\n" + text_table([[f"{down} \\ {across}", *map(show, columns)], *body]))
    level = f" at {percent(confidence)}" if confidence else ""
    return Answer(f"{MEASURES[measure]}{level}, by {down} and {across}.", [run for row in runs for run in row])


def compare(case: Case, values: Values, found: Findings, progress: Progress | None) -> Answer:
    warnings: list[str] = []
    named = read_scenarios(values["named_scenarios"], case.keys, case.model.land_series, warnings)
    for name, settings in named.items():
        try:
            changed = case.changed(settings)
        except InputError as error:
            raise InputError(f'In the scenario "{name}": {error}') from None
        effective = (*changed.effective_keys, "lgd_distribution")
        warnings += [f'"{name}" changes no input, so it is the base.'] * (not settings)
        warnings += [f'In "{name}", {key} has no effect.' for key in settings if key not in effective]
        warnings += [
            f"\"{name}\" takes the other model's LGD, but keeps this run's correlations, scales and columns. "
            "To compare the two models, run each."
        ] * (changed.model.secured != case.model.secured)
    base, *runs = trials = Trials().each(case, [{}, *named.values()], progress)
    for name, run in zip(named, runs, strict=True):
        warnings += [f'In "{name}": {each}' for each in run.warnings if each not in base.warnings]

    rows, start = [], base.tail.economic_capital
    for name, run in zip(["Base", *named], trials, strict=True):
        risk, tail, change = run.risk, run.tail, run.model.land_change
        rise = "" if run is base else tail.economic_capital / start - 1 if start > 1e-12 * risk.exposure else None
        rows.append(
            [
                *(name, "" if change is None else change, risk.expected_defaults, risk.expected_loss),
                *(tail.var, tail.es, tail.economic_capital, tail.economic_capital_se, rise),
            ]
        )
    found.add(listings.NAMED, rows)
    for entry, settings in zip(found.summary[listings.NAMED.name], [{}, *named.values()], strict=True):
        entry |= {"confidence": base.tail.confidence, "settings": settings}
    name, worst = list(zip(named, runs, strict=True))[largest([run.tail.var for run in runs])]
    return Answer(f'The base {_capital(base)}. In the worst, "{name}", {_capital(worst)}.', trials, warnings)
