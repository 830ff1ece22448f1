"""What an analyst does in several workbooks."""

from farmcap.sheets.notices import CURRENT, STALE


def paste(calc, sheet, rows):
    calc.delete_all(sheet)
    calc.set(f"{sheet}!A1:{chr(64 + len(rows[0]))}{len(rows)}", rows)
    assert calc.value("Results!B3") == STALE


def press_run(calc, caption="Run"):
    said = calc.finish(*next(button for _, *button in calc.buttons() if button[0] == caption))
    assert calc.value("Results!B3") == CURRENT
    return said
