"""What the button computes."""

from __future__ import annotations

from dataclasses import dataclass, fields
from pathlib import Path as File

import numpy as np
from scipy.special import betaincinv

from farmcap.cells.grid import is_blank
from farmcap.cells.numbers import to_number
from farmcap.checks import Floats, Mask
from farmcap.errors import InputError
from farmcap.progress import Progress, stages
from farmcap.sheets.actions import Outcome, Task
from farmcap.sheets.inputs import Values
from farmcap.sheets.listing import Findings
from farmcap.sheets.notices import stamp_blocks
from farmcap.sheets.terminal import as_text, text_table
from farmcap.simulation import Parameters
from farmcap.simulation.engine.cautions import of_land_scale, of_signs
from farmcap.simulation.plan import CreditModel, Path, Portfolio, Terms, breach_chances, breaching_changes, project
from farmcap.simulation.plan.accounts import RATIOS, THRESHOLDS, Year, threshold
from farmcap.simulation.plan.breaches import DEEPEST_FALL, headroom
from farmcap.simulation.plan.terms import YEARS
from farmcap.tables.loans.rating_mix import Ratings, adds_to_whole, read_ratings
from farmcap.tables.loans.scales import read_scale
from farmcap.tables.loans.tape_layout import WITH_STANDING
from farmcap.tables.loans.tape_reading import TapeOptions, read_tape, read_tape_file
from farmcap.templates.capital_plan import inputs, listings
from farmcap.templates.shared.sample_rows import sample_rows

_PRINTED = ("nonaccrual_rate", "charge_offs", "provision", "net_income", "patronage", *RATIOS)


@dataclass(frozen=True, eq=False)
class Plan:
    ratings: Ratings
    portfolio: Portfolio
    label: str
    from_tape: bool


def prepare(values: Values) -> Task:
    terms = Terms(**{each.name: values[each.name] for each in fields(Terms)})
    model = CreditModel(**{each.name: values[each.name] for each in fields(CreditModel)})
    land = Parameters(**{key: value for key, value in values.items() if key.startswith("land_")})
    scale, paths = land.land_scale, {}
    for name, shocks in inputs.PATHS.items():
        for key in [each.key for each in shocks if len(values[each.key]) != YEARS]:
            raise InputError(f"{key} has {len(values[key])} figure(s); give one for each of {YEARS} years.", key=key)
        change, multiplier, addon = (np.array(values[each.key]) for each in shocks)
        paths[name] = Path(scale.factor(change), multiplier, addon)

    def task(progress: Progress | None) -> Outcome:
        plan = _plan(values, terms)
        notes, warnings = plan.ratings.table.notes, plan.ratings.table.warnings
        found = Findings(texts=[f"Capital plan: {plan.label}"])
        with np.errstate(divide="ignore", invalid="ignore"):
            projected = {name: project(plan.portfolio, path, terms, model) for name, path in paths.items()}
        opening = projected["baseline"][0]
        _require_sound(projected, values)
        warnings[:0] = of_signs(model.beta_pd, model.beta_lgd) + of_land_scale(land)
        warnings += _doubts(opening, terms)
        if any(np.any(y.new_loans == 0) and terms.growth < 0 for years in projected.values() for y in years[1:]):
            warnings.append("Loans shrink by less than growth asks, even with no new ones. Raise repayment to meet it.")
        _scenarios(found, plan, projected)
        levels = [threshold(terms, *each) for each in THRESHOLDS]
        lowest = [headroom(years, terms)[:, 0] + levels for years in ([opening], *(y[1:] for y in projected.values()))]
        found.add(listings.LOWEST, zip(listings.THRESHOLD_NAMES, levels, *lowest, strict=True))

        count, options = values["scenarios"], (values["factor_sd"], values["scenarios"], values["seed"])
        chances = [
            breach_chances(plan.portfolio, path, terms, model, *options, stage)
            for path, stage in zip(paths.values(), stages(progress, [1] * len(paths)), strict=True)
        ]
        at_most = np.nan_to_num(betaincinv(count * chances[0] + 1, count * (1 - chances[0]), 0.95), nan=1)
        found.add(
            listings.CHANCES,
            zip([*listings.THRESHOLD_NAMES, "Any minimum"], [*levels, ""], *chances, at_most, strict=True),
        )
        yearly, once = (breaching_changes(plan.portfolio, scale, terms, model, falling) for falling in (YEARS, 1))
        _falls(found, yearly, once, levels, lowest[0] < levels)

        found.say("reading_notes", notes, printed=plan.from_tape)
        found.blocks |= stamp_blocks(f"{plan.label} {count:,} paths a scenario, seed {values['seed']}.", warnings)
        found.summary["notes"] = notes
        return found.outcome(warnings, values)

    return task


def _plan(values: Values, terms: Terms) -> Plan:
    ratings = read_ratings(values["ratings"], values["matrix"])
    said, own = ratings.table, set(inputs.TAPE.initial().flat())
    pasted = values["tape"].file or not all(is_blank(cell) or cell in own for cell in values["tape"].flat())
    from_tape, sample_mix = bool(values["tape_file"] or pasted), sample_rows(inputs.RATINGS, values["ratings"]) >= 3
    if from_tape:
        said.warnings += ["The tape file is used, and not the Tape sheet."] * bool(values["tape_file"] and pasted)
        options = TapeOptions(
            ratings.scale, read_scale("lgd_scale", values["lgd_scale"]), None, values["bad_rows"], layout=WITH_STANDING
        )
        tape = (
            read_tape_file(File(values["tape_file"]), options, values["tape"])
            if values["tape_file"]
            else read_tape(values["tape"], options)
        )
        (portfolio, total), source = ratings.of_tape(tape, values["lgd_mean"]), f"{len(tape.table):,} loans on a tape"
        said.notes += [note for note in tape.table.notes if "higher PD" not in note]
        said.notes += [f"{len(tape.left_out):,} row(s) of the tape are not loans."] * bool(tape.left_out)
        said.warnings += tape.all_warnings
        if not sample_mix and "nonaccrual" in said and any(map(to_number, said.raw("nonaccrual"))):
            said.warnings.append(
                f"The nonaccruals on ratings are not used. The tape's are, and are {portfolio.mix[:, -1].sum():.2%} "
                "of loans; mark any others in a Status column."
            )
        largest = np.bincount(tape.book.borrower, tape.book.at_risk).max() / total * terms.loans
        if largest > 0.15 * abs(terms.retained_earnings):
            said.warnings.append(f"One borrower owes {largest:,.0f}. The chances here leave out such single names.")
    else:
        (portfolio, total), source = ratings.typed(values["lgd_mean"]), "a rating mix"
    if abs(total / terms.loans - 1) > 0.01 and not adds_to_whole(total):
        said.warnings.append(f"The balances add up to {total:,.10g}, and were scaled to loans of {terms.loans:,.0f}.")

    kept = [each.key for each in inputs.BALANCE_SHEET if each.unit == "$" and 0 != values[each.key] == each.default]
    whole = bool({"loans", "retained_earnings"} & set(kept))
    samples = {
        "balance sheet": whole,
        "mix": sample_mix and not from_tape,
        "matrix": sample_rows(inputs.MATRIX, values["matrix"]) >= 4,
    }
    if (left := [name for name, same in samples.items() if same]) and len(left) < len(samples):
        said.warnings.append(f"The SYNTHETIC sample's {' and '.join(left)} went in with your own figures.")
    if kept and not whole:
        said.warnings.append(f"These lines are still the SYNTHETIC sample's: {', '.join(kept)}. Type your own, or 0.")
    label = "SYNTHETIC DATA: " * bool(left) + f"{source}, with a mean LGD of {portfolio.lgd:.1%}."
    return Plan(ratings, portfolio, label, from_tape)


def _require_sound(projected: dict[str, list[Year]], values: Values) -> None:
    opening = projected["baseline"][0]
    note, typed = float(opening.direct_note), values["direct_note"]
    if opening.allowance >= opening.loans:
        raise InputError("allowance is as large as loans. Give both in one unit.", key="allowance")
    if note < 0:
        raise InputError(f"Equity and other liabilities exceed assets by {-note:,.0f}. Give every amount in one unit.")
    if typed is not None and abs(typed - note) > 1e-4 * opening.assets:
        raise InputError(
            f"direct_note is {typed:,.0f}, but the other lines leave {note:,.0f}. Mend the opening balance sheet.",
            key="direct_note",
        )
    if not all(np.all(y.rwa > 0) for years in projected.values() for y in years):
        raise InputError("loan_weight and the other weights leave no risk-weighted assets.", key="loan_weight")


def _doubts(opening: Year, terms: Terms) -> list[str]:
    doubts, needed = [], float(opening.lifetime_loss[0])
    if abs(needed - terms.allowance) > max(0.25 * needed, 0.001 * terms.loans):
        doubts.append(
            f"The model's opening allowance is {needed:,.0f}, against {terms.allowance:,.0f} on the balance sheet. The "
            "first year's provision takes the difference. Check the matrix, lgd_mean and repayment."
        )
    if below := np.array(listings.THRESHOLD_NAMES)[headroom([opening], terms)[:, 0] < 0].tolist():
        doubts.insert(0, f"It opens below these thresholds: {'; '.join(reversed(below)).lower()}.")
    for each in inputs.BALANCE_SHEET:
        if each.unit == "$" and 0 < abs(getattr(terms, each.key)) < 1e-4 * terms.loans:
            doubts.append(f"{each.key} is under 0.01% of loans. Give every amount in one unit.")
    return doubts


def _scenarios(found: Findings, plan: Plan, projected: dict[str, list[Year]]) -> None:
    names, found.summary["projections"] = plan.ratings.names[: len(plan.portfolio.classes)], {}
    for name, years in projected.items():
        figures = {
            key: [float(np.ravel(getattr(y, key))[0]) if hasattr(y, key) else None for y in years]
            for key in (*listings.RATES, *listings.LINES)
        }
        mix = dict(zip(names, np.transpose([y.mix[0] for y in years]).tolist(), strict=True))
        found.summary["projections"][name] = figures | {"mix": mix}
        found.blocks[f"{name}_rates"] = [figures[key] for key in listings.RATES]
        found.blocks[f"{name}_mix"] = [[rating, *shares] for rating, shares in mix.items()]
        rows = [
            [listings.LINES[k], *(as_text("" if x is None else x, listings.number_format(k)) for x in figures[k])]
            for k in _PRINTED
        ]
        found.texts.append(text_table([[inputs.SCENARIOS[name], "Opening", "Year 1", "Year 2", "Year 3"], *rows]))


def _falls(found: Findings, yearly: Floats, once: Floats, levels: list[float], today: Mask) -> None:
    yearly, once = np.where(today, 0, yearly), np.where(today, 0, once)
    remarks = np.select(
        [today, np.isnan(yearly), yearly == 0, yearly == np.nanmax(yearly, initial=-1)],
        ["Breached today", f"Not at {DEEPEST_FALL:.0%} a year", "With no fall at all", "The first"],
        "",
    )
    found.add(listings.FALLS, zip(listings.THRESHOLD_NAMES, levels, yearly, once, remarks, strict=True))
    sentences = []
    for kind in ("buffer", "minimum"):
        own = np.array([each == kind for _, each in THRESHOLDS])
        steady, sudden = (np.where(own, np.nan_to_num(each, nan=-1), -1) for each in (yearly, once))
        ratio, other = (listings.RATIO_NAMES[THRESHOLDS[int(x.argmax())][0]] for x in (steady + today * own, sudden))
        opening = ", or by" if other == ratio else f"; {other.lower()}, by"
        alone = f"{opening} {-sudden.max():.1%} in one" * bool(sudden.max() > -1)
        when = f"if land falls by {-steady.max():.1%} in each of three years{alone}"
        when = "today" if (today & own).any() else "even with level land values" if steady.max() == 0 else when
        none = f"No fall in land values of up to {DEEPEST_FALL:.0%} a year would breach a {kind}."
        sentences.append(none if steady.max() == -1 else f"{ratio} breaches its {kind} {when}.")
    found.blocks["first_breach"] = [[each] for each in sentences]
    found.texts.append("\n".join(sentences))
