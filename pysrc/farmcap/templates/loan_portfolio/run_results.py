"""Contributions, the what-if and the data checks, as rows for the sheets, as JSON and as text."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from farmcap.cells.grid import Rows
from farmcap.cells.numbers import to_number
from farmcap.cells.records import Labels
from farmcap.sheets.actions import Outcome
from farmcap.sheets.notices import wrapped
from farmcap.sheets.terminal import figure, text_table
from farmcap.simulation import Change, Contributions, concentration
from farmcap.tables.loans.tape import Tape
from farmcap.templates.shared.loss_results import amount, marked, percent

TOP = 20
CHARTED = 12
MOST_FINDINGS = 5000
_FIELDS = ("name", "loans", "exposure", "expected_loss", "es", "economic_capital")
_MEASURES = {
    "exposure": "Exposure",
    "expected_defaults": "Expected defaults",
    "expected_loss": "Expected loss",
    "var": "Value at risk",
    "es": "Expected shortfall",
    "economic_capital": "Economic capital",
}


def groupings(tape: Tape, column: str | None) -> dict[str, tuple[str, Labels | None]]:
    """Each table's heading and groups. One that the tape cannot give has none."""
    groups: dict[str, tuple[str, Labels | None]] = {
        key: (key.title(), tape.groups(key) if key != "rating" or key in tape.table else None)
        for key in ("sector", "rating", "borrower", "loan")
    }
    return groups | {"column": (column or "Group", tape.groups(column) if column else None)}


def _table(parts: Contributions, groups: Labels, most: int, ranked: bool = True) -> Rows:
    """Largest capital first. Groups beyond `most` share a last row, so that the columns still add up."""
    summed = parts.by(groups.codes)
    figures = np.column_stack(
        [np.bincount(groups.codes), summed.exposure, summed.expected_loss, summed.es, summed.economic_capital]
    )
    order = np.argsort(-summed.economic_capital, kind="stable")
    if not ranked:
        order = np.argsort([np.inf if (n := to_number(name)) is None else n for name in groups.names], kind="stable")
    names, shown = [groups.names[i] for i in order[:most].tolist()], figures[order[:most]]
    if len(order) > most:
        names.append(f"The other {len(order) - most:,}")
        shown = np.vstack([shown, figures[order[most:]].sum(axis=0)])
    capital = parts.economic_capital.sum()
    shares = np.column_stack([shown[:, 4] / np.maximum(shown[:, 1], 1e-300), shown[:, 4] / (capital or np.inf)])
    return [[name, int(row[0]), *row[1:]] for name, row in zip(names, np.hstack([shown, shares]).tolist(), strict=True)]


def of_contributions(
    tape: Tape, groups: dict[str, tuple[str, Labels | None]], parts: Contributions, most: int
) -> Outcome:
    level = percent(parts.confidence)
    [total] = _table(parts, Labels(np.zeros(len(parts.es), dtype=np.int64), ["Total"]), 1)
    blocks: dict[str, Rows] = {}
    for key, (heading, labels) in groups.items():
        lacking = "The tape has no rating column." if key == "rating" else 'Name a column under "Also group by".'
        blocks[f"by_{key}"] = _table(parts, labels, most, ranked=key != "rating") if labels else []
        blocks[f"total_by_{key}"] = [total] if labels else []
        blocks[f"note_by_{key}"] = [[f"By {heading.lower()}, at {level} confidence." if labels else lacking]]
    borrowers, sectors = (groups[key][1] or tape.groups(key) for key in ("borrower", "sector"))
    top, spread = _table(parts, borrowers, TOP), concentration(parts.by(borrowers.codes).exposure)
    by_sector = _table(parts, sectors, CHARTED - 1)
    blocks |= {
        "top_borrowers": top,
        "note_top": [[f"Shortfall and capital are at {level} confidence."]],
        "borrower_counts": [
            ["Borrowers", len(borrowers.names)],
            ["Effective number of borrowers", spread.effective_number],
        ],
        "herfindahl": [["Herfindahl index", spread.herfindahl]],
        "largest": [[f"Exposure to the largest {n}", share] for n, share in spread.largest.items()],
        "sector_shares": [[row[0], row[2] / total[2], row[7]] for row in by_sector],
    }
    tables = {key: blocks[f"by_{key}"] for key in groups} | {"top_borrowers": top[:TOP]}
    summary = {
        "loans": len(parts.es),
        "borrowers": len(borrowers.names),
        "concentration": asdict(spread),
        "contributions": {"confidence": parts.confidence}
        | {key: [dict(zip(_FIELDS, row, strict=False)) for row in rows] for key, rows in tables.items()},
    }
    heading, rows = ("Sector", by_sector) if len(sectors.names) > 1 else ("Borrower", _table(parts, borrowers, 5))
    lines = [[row[0], f"{row[1]:,}", *map(amount, row[2:6]), f"{row[7]:.1%}"] for row in rows]
    text = text_table([[heading, "Loans", "Exposure", "EL", f"ES {level}", f"Capital {level}", "Of capital"], *lines])
    return Outcome(blocks, summary, f"{text}\nEffective number of borrowers: {spread.effective_number:,.0f}")


def of_what_if(changes: Sequence[Change], story: str) -> Outcome:
    rows: Rows = [
        [
            _MEASURES[c.measure] + (f" at {percent(c.confidence)}" if c.confidence else ""),
            *(c.base, c.what_if, c.what_if - c.base, c.change_se, c.what_if / c.base - 1 if c.base > 0 else None),
        ]
        for c in changes
    ]
    lines = [[label, *map(amount, figures), figure(share, "+.1%")] for label, *figures, share in rows]
    text = f"What-if. {story}\n" + text_table([["Measure", "Base", "What-if", "Change", "s.e.", ""], *lines])
    summary = {"what_if": [asdict(change) for change in changes]}
    return Outcome({"what_if_note": [[story]], "what_if": marked(rows)}, summary, text if changes else "")


def of_checks(tape: Tape, source: str) -> Outcome:
    layout, book, left = tape.table, tape.book, tape.left_out
    counts, amounts = Counter(row.kind for row in left), defaultdict[str, float](float)
    for row in left:
        amounts[row.kind] += row.exposure or 0
    read, exposure = len(tape.table) + len(left), float(book.exposure.sum())
    defaulted, riskless = (book.borrower_pd[book.borrower] == pd for pd in (1, 0))
    account: Rows = [
        ["Rows read, apart from the header and blank rows", read, None],
        *([f"Left out: {kind.lower()}", count, amounts[kind] or None] for kind, count in counts.items()),
        ["Loans used, and the exposure to reconcile", len(tape.table), exposure],
        [
            "   with a guarantee, and the part guaranteed",
            int((book.guarantee > 0).sum()),
            exposure - float(book.at_risk.sum()),
        ],
        ["   in default (PD 1)", int(defaulted.sum()), float(book.exposure[defaulted].sum())],
        ["   riskless (PD 0)", int(riskless.sum()), float(book.exposure[riskless].sum())],
        ["   loan ids that stand on several rows", len(tape.duplicates), None],
    ]
    if book.lgd is not None:
        account.append(
            ["Exposure x PD x LGD, before any downturn in LGD", None, float((book.at_risk * book.pd * book.lgd).sum())]
        )
    unused = {"rating": "pd" in layout.columns, "lgd_grade": "lgd" in layout.columns}
    columns = {key: layout.header[column] for key, column in layout.columns.items() if not unused.get(key)}
    notes = [
        "Columns used: " + "; ".join(f'{key} from "{heading}"' for key, heading in columns.items()) + ".",
        *tape.table.notes,
    ]
    findings: Rows = [[f"Row {row.row}", row.exposure, row.detail or row.kind] for row in left[:MOST_FINDINGS]]
    findings += [
        [f"Loan {name}", None, f"On {count} rows, and all are counted"] for name, count in tape.duplicates.items()
    ]
    if len(left) + len(tape.duplicates) > MOST_FINDINGS:
        findings[MOST_FINDINGS - 1 :] = [["More", None, "The rest are counted on the left, and not listed"]]
    blocks = {
        "source": [[f"Read from {source}."]],
        "account": account,
        "reading_notes": [[line] for line in wrapped(notes)],
        "findings": findings or [["None", None, None]],
    }
    checks = {
        "rows_read": read,
        "left_out": dict(counts),
        "duplicate_ids": tape.duplicates,
        "columns": columns,
        "notes": list(tape.table.notes),
    }
    dropped = ", ".join(f"{count:,} {kind.lower()}" for kind, count in counts.items()) or "none"
    return Outcome(
        blocks, {"checks": checks}, "\n".join([f"{read:,} rows read; left out: {dropped}.", *tape.table.notes])
    )
