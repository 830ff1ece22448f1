"""The two insurance workbooks on ten times the farms, or the years. The data is synthetic."""

from farmcap.cells.grid import Grid
from farmcap.samples.insurance import synthetic_weather, synthetic_yields
from farmcap.templates import find
from tests.benchmarks.timing import best_of


def seconds(name, **tables):
    template = find(name)
    values = template.read({}) | {key: Grid.of(rows) for key, rows in tables.items()}
    return best_of(3, lambda: template.action().prepare(values)(None))


def crop(farms, years):
    return seconds("crop_insurance", **dict(zip(("counties", "farms"), synthetic_yields(farms, years), strict=True)))


if __name__ == "__main__":
    for what, small, large in (
        ("Crop, 1,000 and 10,000 farms", crop(1000, 30), crop(10_000, 30)),
        ("Crop, 15 and 150 years", crop(500, 15), crop(500, 150)),
        (
            "Dairy, 20 and 200 years",
            *(seconds("dairy_heat_insurance", weather=synthetic_weather(n)) for n in (20, 200)),
        ),
    ):
        print(f"{what}: {small:.2f} s and {large:.2f} s, {large / small:.1f} times (target 12)")
