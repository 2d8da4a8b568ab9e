"""Known specimens, laid out at random, come back the same or raise a question. The readings are invented."""

import random

import pytest

from soilcurve.readers.answers.given import Answers
from soilcurve.readers.answers.questions import open_questions
from soilcurve.readers.detect.propose import propose_layout
from soilcurve.readers.files import read_layout
from soilcurve.readers.sheets.delimited import read_text
from soilcurve.records.specimen import value_at

STEPS = [1, 3, 10, 30, 60, 100, 300, 800, 1500, 5000]
SUCTIONS = {"Suction (kPa)": 1, "WP (MPa)": -1e-3, "Tension [hPa]": 10, "Reading (J/kg)": 1, "ψ (bar)": 0.01}
WATERS = {"theta": 1, "VWC (%)": 100, "WC (m3/m3)": 1}
KEYS = {
    "Sample": ["A", "B", "C", "D"],
    "Lime dose": [0, 2, 4, 8],
    "Texture": ["silt", "clay", "loam", "sand"],
    "Dry density (g/cm3)": [1.42, 1.47, 1.55, 1.6],
    "Temperature": [20, 40, 60, 80],
    "Replicate": [1, 2, 3, 4],
}
EXTRAS = {
    "No.": lambda rng, number, step: number,
    "Step": lambda rng, number, step: step,
    "Operator": lambda rng, number, step: "lab",
    "Room temp": lambda rng, number, step: rng.choice([20, 21]),
    "Method": lambda rng, number, step: "plate" if step < 3 else "mirror",
    "Hours": lambda rng, number, step: round(rng.uniform(10, 99), 2),
}


def soils(rng, count):
    shared = sorted(rng.sample(STEPS, rng.randint(6, 9)))
    scatter = rng.choice([0, 0.1])
    found = []
    for _ in range(count):
        top, a, m = rng.uniform(0.35, 0.55), 10 ** rng.uniform(0.7, 2.3), rng.uniform(0.15, 0.4)
        steps = [round(x * (1 + rng.uniform(-scatter, scatter)), 3) for x in shared]
        found.append([(x, round(top / (1 + x / a) ** m, 4)) for x in steps])
    return found


def laid_out(rng):
    """The text of a file, and its specimens."""
    form = rng.choice(["key", "two keys", "titles", "tables", "runs", "side by side"])
    known = soils(rng, 4 if form == "two keys" else rng.randint(1, 4))
    (x_head, x_scale), (y_head, y_scale) = (rng.choice([*each.items()]) for each in (SUCTIONS, WATERS))
    keys = rng.sample([*KEYS], {"key": 1, "two keys": 2}.get(form, 0))
    extras = rng.sample([*EXTRAS], rng.randint(0, 3))
    heads = rng.sample(every := [x_head, y_head, *keys, *extras], len(every))
    direction, blocks = rng.choice([1, -1]), []
    for n, soil in enumerate(known):
        labels = {key: KEYS[key][i] for key, i in zip(keys, divmod(n, 2) if keys[1:] else [n], strict=False)}
        blocks.append(
            [
                {x_head: f"{x * x_scale:.8g}", y_head: f"{y * y_scale:.8g}", **labels}
                | {extra: EXTRAS[extra](rng, 10 * n + step, step) for extra in extras}
                for step, (x, y) in enumerate(soil)
            ][::direction]
        )
    cells = [[[row[head] for head in heads] for row in block] for block in blocks]
    titles = rng.choice([["river silt", "blue clay", "fill", "topsoil"], [f"Sample {n}" for n in "1234"]])
    if form == "titles":
        rows = [
            heads,
            *(row for title, block in zip(titles, cells, strict=False) for row in ([title], *block)),
        ]
    elif form == "tables":
        rows = [
            row for title, block in zip(titles, cells, strict=False) for row in ([title], heads, *block, [])
        ]
    elif form == "side by side":
        across = zip(*([heads, *block] for block in cells), strict=True)
        rows = [[cell for part in row for cell in (*part, "")] for row in across]
    else:
        rows = [row for block in cells for row in block]
        order = rng.choice(["blocks", "by suction", "shuffled"]) if keys else "blocks"
        if order == "by suction":
            rows.sort(key=lambda row: abs(float(row[heads.index(x_head)])))
        elif order == "shuffled":
            rng.shuffle(rows)
        rows.insert(0, heads)
    delimiter = rng.choice(",;\t")
    return "\n".join(delimiter.join(map(str, row)) for row in rows), known


def readings(text):
    """Each specimen's readings, or None if there is a question."""
    layout = propose_layout("soil", [read_text(text.encode(), [])])
    if open_questions(layout):
        return None
    specimens = read_layout(layout, Answers()).specimens
    return sorted(
        sorted((round(r.suction, 3), round(r.water, 4)) for r in s.swcc.readings) for s in specimens
    )


@pytest.mark.parametrize("seed", range(4))
def test_the_same_specimens_or_a_question(seed):
    rng, asked = random.Random(seed), 0
    for _ in range(150):
        text, known = laid_out(rng)
        found = readings(text)
        assert found in (None, sorted(known)), text
        asked += found is None
    assert asked < 30  # always asking would pass too


SIZES = [0.002, 0.02, 0.063, 0.2, 0.6, 2, 6.3]
PROPERTIES = {  # each heading with the path that it fills, the range of its values, and their factor in the file
    "Liquid limit (%)": ("index.liquid_limit", 0.4, 0.8, 100),
    "PL": ("index.plastic_limit", 0.15, 0.3, 100),
    "Dry density (Mg/m3)": ("index.dry_density", 1200, 1700, 1e-3),
    "Gs": ("index.gs", 2.6, 2.75, 1),
    "Ksat (cm/s)": ("permeability.ks", 1e-7, 1e-5, 100),
}
STEP_HEADINGS = {  # a banner, and the heading under it for a suction in kPa or a size in mm
    "swcc": [
        ("", lambda x: f"θ at {x:g} kPa (%)"),
        ("", lambda x: f"VWC_{10 * x:g}hPa"),
        ("Volumetric water content (%)", lambda x: f"{x / 100:g} bar"),
        ("Volumetric water content (%) at suction (kPa)", lambda x: f"{x:g}"),
    ],
    "grading": [
        ("", lambda x: f"Passing {x:g} mm (%)"),
        ("", lambda x: f"<{1000 * x:g} µm"),
        ("Percent finer", lambda x: f"{x:g} mm"),
        ("Percent passing sieve size (mm)", lambda x: f"{x:g}"),
    ],
}


def sample_table(rng):
    """The text of a table with a row or a column for each sample, and each sample's values by path."""
    names = [f"TP{number}" for number in rng.sample(range(1, 40), rng.randint(2, 6))]
    known = {name: {} for name in names}
    groups = []  # of columns, each as its banner, its heading and its values
    for heading in rng.sample([*PROPERTIES], rng.randint(0, 4)):
        path, low, high, factor = PROPERTIES[heading]
        for name in names:
            known[name][path] = float(f"{rng.uniform(low, high):.3g}")
        groups.append([["", heading, *(f"{known[name][path] * factor:.6g}" for name in names)]])
    for test in rng.sample([*STEP_HEADINGS], rng.randint(0 if groups else 1, 2)):
        steps = sorted(
            rng.sample(STEPS if test == "swcc" else SIZES, rng.randint(3, 6)), reverse=rng.random() < 0.5
        )
        banner, heading = rng.choice(STEP_HEADINGS[test])
        for name in names:
            shares = sorted(
                rng.sample(range(5, 60 if test == "swcc" else 101), len(steps)), reverse=test == "swcc"
            )
            known[name][test] = dict(zip(sorted(steps), (share / 100 for share in shares), strict=True))
        group = [["", heading(x), *(round(100 * known[name][test][x]) for name in names)] for x in steps]
        group[0][0] = banner
        groups.append(group)
    if rng.random() < 0.5:
        groups.append([["", "Organic matter (%)", *(round(rng.uniform(1, 9), 1) for _ in names)]])
    rng.shuffle(groups)
    columns = [
        ["", rng.choice(["Sample", "Lab ref", "Specimen ID"]), *names],
        *(c for group in groups for c in group),
    ]
    if not any(column[0] for column in columns):
        columns = [column[1:] for column in columns]
    rows = columns if rng.random() < 0.3 else list(zip(*columns, strict=True))
    title = rng.choice([[], [["Table 3. Results"], []]])
    delimiter = rng.choice(",;\t")
    return "\n".join(delimiter.join(map(str, row)) for row in [*title, *rows]), known


def values_of(specimen):
    found = {path: value for path, *_ in PROPERTIES.values() if (value := value_at(specimen, path))}
    found["swcc"] = {round(row.suction, 6): round(row.water, 6) for row in specimen.swcc.readings}
    found["grading"] = {round(row.diameter, 6): round(row.passing, 6) for row in specimen.grading.readings}
    return {path: value for path, value in found.items() if value}


@pytest.mark.parametrize("seed", range(2))
def test_the_same_samples_or_a_question(seed):
    rng, asked = random.Random(seed), 0
    for _ in range(100):
        text, known = sample_table(rng)
        layout = propose_layout("soil", [read_text(text.encode(), [])])
        if open_questions(layout):
            asked += 1
            continue
        found = {each.name: values_of(each) for each in read_layout(layout, Answers()).specimens}
        assert found == known, text
    assert asked < 10
