"""What Run Simulation computes on a tape."""

from __future__ import annotations

import datetime as dt
from dataclasses import fields, replace
from pathlib import Path

import numpy as np

from farmcap.cells.records import plain_label
from farmcap.checks import Floats
from farmcap.errors import InputError, unknown
from farmcap.progress import Progress, stages
from farmcap.sheets.actions import Outcome, Task
from farmcap.sheets.inputs import Values
from farmcap.sheets.notices import stamp_blocks
from farmcap.simulation import LoanBook, Parameters, WhatIf, compare, contributions, stress_test
from farmcap.simulation.engine.run import Plan
from farmcap.simulation.questions.cases import Case
from farmcap.simulation.questions.stress import stress_cautions, stress_work
from farmcap.tables.loans.scales import read_scale
from farmcap.tables.loans.sectors import with_sectors
from farmcap.tables.loans.tape import Tape
from farmcap.tables.loans.tape_reading import TapeOptions, read_tape, read_tape_file
from farmcap.templates.loan_portfolio import run_results
from farmcap.templates.shared import loss_results as results
from farmcap.templates.shared.model_inputs import origin_warnings, parameters
from farmcap.templates.shared.questions import Subject

FEWEST_STRESS_SCENARIOS = 2000
QUICK_DRAWS = 30_000_000  # a couple of seconds


def prepare(values: Values) -> Task:
    model, changes = parameters(values), values["land_changes"]

    def task(progress: Progress | None) -> Outcome:
        tape, source, asked = _portfolio(values)
        book = asked.case.book or tape.book
        groups = run_results.groupings(tape, values["group_by"])
        changed, story = _what_if(values, tape, book, asked.case.rating_pds)
        plan = Plan.of(model, book)
        stressed = _stress_model(plan, values)

        stress_size = stress_work(stressed, changes) * stressed.scenarios / model.scenarios
        steps = stages(
            progress, [1, 0.6, 2 * bool(changed), stress_size * (1 if model.sampling == "importance" else 4)]
        )
        run = plan.run(steps[0])
        parts = contributions(run, max(model.confidence), steps[1])
        what_if = compare(run, changed, steps[2]) if changed else ()
        stress = stress_test(stressed, changes, book, steps[3])

        warnings = (*asked.warnings, *run.warnings, *stress_cautions(stress))
        method = f"{asked.label}, {results.method(run.parameters)}"
        own = [
            run_results.of_contributions(tape, groups, parts, values["listed_rows"]),
            run_results.of_what_if(what_if, story),
            run_results.of_checks(tape, source),
        ]
        blocks = stamp_blocks(method, warnings) | results.result_blocks(run)
        blocks |= results.stress_blocks(stressed, stress, len(book.borrower_pd))
        summary = results.summary(values, run, stress, warnings)
        for each in own:
            blocks, summary = blocks | each.blocks, summary | each.summary
        text = [f"Loan portfolio: {method}", own[2].text, *results.result_text(run.risk), own[0].text, own[1].text]
        return Outcome(blocks, summary, "\n\n".join(filter(None, text + results.stress_text(run, stress))), warnings)

    return task


def subject(values: Values) -> Subject:
    return _portfolio(values)[2]


def _portfolio(values: Values) -> tuple[Tape, str, Subject]:
    """The tape, where it came from, and its book with the model."""
    options = TapeOptions(
        read_scale("rating_scale", values["rating_scale"]),
        read_scale("lgd_scale", values["lgd_scale"]),
        values["sector_column"],
        values["bad_rows"],
    )
    tape, source = _read(values, options)
    book, strangers = with_sectors(tape.book, tape.groups("sector").names, values["sectors"], values["sector_matrix"])
    label = "SYNTHETIC DATA: " * ("synthetic" in tape.table.titles.lower())
    label += f"{len(book.pd):,} loans to {len(book.borrower_pd):,} borrowers"
    case = Case(parameters(values), book, np.array(list(options.ratings.values())), tape.place_on_scale)
    return tape, source, Subject(case, label, (*origin_warnings(values), *tape.all_warnings, *strangers))


def _read(values: Values, options: TapeOptions) -> tuple[Tape, str]:
    if not values["tape_file"]:
        return read_tape(values["tape"], options), "the Tape sheet"
    path = Path(values["tape_file"].strip('"'))
    if not path.is_absolute():
        raise InputError(f'tape_file is "{path}"; give its full path, or press Choose File.', key="tape_file")
    tape = read_tape_file(path, options, values["tape"])
    return tape, f"{path.name}, saved {dt.datetime.fromtimestamp(path.stat().st_mtime):%Y-%m-%d %H:%M}"


def _stress_model(plan: Plan, values: Values) -> Parameters:
    """A bad year has many times the defaults, so on a large book each row takes fewer scenarios.

    Importance sampling keeps the tail precise with those.
    """
    model = plan.model
    affordable = max(model.scenarios, QUICK_DRAWS / plan.draws) / max(stress_work(model, values["land_changes"]), 1)
    scenarios = values["stress_scenarios"] or max(
        min(int(round(affordable, -3)), model.scenarios), FEWEST_STRESS_SCENARIOS
    )
    return replace(model, scenarios=scenarios, sampling="importance", precision=None)


def _what_if(values: Values, tape: Tape, book: LoanBook, scale: Floats) -> tuple[LoanBook | None, str]:
    """The changed book, if anything is to change, and the change in words."""
    change = WhatIf(**{field.name: values[field.name] for field in fields(WhatIf)})
    if change == WhatIf():
        return None, "No what-if was set."
    column, wanted = values["segment_column"], values["segment_value"]
    if bool(column) != bool(wanted):
        key = "segment_value" if column else "segment_column"
        raise InputError(f"{key} is blank; give both the column and the value, or neither for all loans.", key=key)
    chosen = np.ones(len(book.pd), dtype=bool)
    if column:
        groups = tape.groups(column)
        names, labels = [name.casefold() for name in groups.names], [plain_label(label) for label in wanted.split(";")]
        for label in labels:
            if label.casefold() not in names:
                raise unknown(column, label, groups.names[:30])
        chosen = np.isin(names, [label.casefold() for label in labels])[groups.codes]

    steps = (
        f"downgrade by {change.notches}" * bool(change.notches),
        f"PD times {change.pd_multiplier:g}" * (change.pd_multiplier != 1),
        f"LGD {change.lgd_addon * 100:+g} points" * bool(change.lgd_addon),
        f"exposure {change.exposure_growth * 100:+g}%" * bool(change.exposure_growth),
    )
    where = f"the {chosen.sum():,} loan(s) where {column} is {wanted}" if column else "all loans"
    return change.apply(book, chosen, scale, tape.place_on_scale), f"On {where}: {', '.join(filter(None, steps))}."
