"""Choices in a review, and how they carry to the next file. All readings are invented."""

import pytest

from soilcurve.readers.answers.choices import Setting
from soilcurve.readers.answers.given import Answers
from soilcurve.readers.answers.remembered import memory, recall, signature
from soilcurve.readers.files import inspect
from soilcurve.readers.review import review

ROWS = "10,0.42\n100,0.35\n1000,0.2\n15000,0.1\n"
SIEVES = "Sieve size (mm),Mass retained (g)\n2,10\n1,20\n0.5,30\n0.1,20\n"
CM = 0.0980665  # kPa


@pytest.fixture
def found(tmp_path):
    def make(text):
        (tmp_path / "a.csv").write_text(text, "utf-8")
        return inspect(tmp_path / "a.csv")

    return make


def replayed(first, choices, second):
    assert signature(first) == signature(second) != ""
    return review(second, Answers(), {}, recall(second, memory(first, choices, "a.csv"))[0])


def suctions(reviewed):
    return [each.swcc.readings[0].suction for each in reviewed.specimens]


def test_roles_and_units_carry_over_and_are_marked(found):
    choices = {
        Setting("role", 0, 0): "suction",
        Setting("role", 0, 1): "theta",
        Setting("unit", 0, 0): "cm",
    }
    second = replayed(found("Qa,Qb\n" + ROWS), choices, found("Qa,Qb\n5,0.44\n" + ROWS))
    assert suctions(second) == pytest.approx([5 * CM]) and second.specimens[0].swcc.water == "theta"
    assert {prompt.setting: prompt.value for prompt in second.prompts if prompt.is_remembered} == choices


def test_other_headings_and_bare_columns_match_nothing(found):
    texts = ("Suction,VWC\n", "Suction (MPa),VWC\n", "Suction,GWC\n", "VWC,Suction\n")
    assert len({signature(found(text + ROWS)) for text in texts}) == 4
    assert signature(found(ROWS)) == ""


@pytest.mark.parametrize("heading", ["Suction (MPa)", "Qa (MPa)"])
def test_a_stated_unit_stands_against_any_choice(found, heading):
    layout = found(f"{heading},VWC\n" + ROWS)
    choices = {Setting("role", 0, 0): "suction", Setting("unit", 0, 0): "kPa"}
    for own, remembered in ((choices, {}), ({}, choices)):
        reviewed = review(layout, Answers(), own, remembered)
        assert suctions(reviewed) == [10_000] and "kPa" not in [prompt.value for prompt in reviewed.prompts]


def test_values_that_allow_one_unit_outweigh_a_remembered_one(found):
    heads = "Suction (kPa),Gravimetric water content\n"
    first, second = found(heads + "1,3.1\n10,2.5\n100,1.4\n"), found(heads + "1,45\n10,38\n100,21\n")
    assert (
        replayed(first, {Setting("unit", 0, 1): "fraction"}, second).specimens[0].swcc.readings[0].water
        == 0.45
    )


def test_a_samples_mass_is_asked_for_each_time(found):
    mass = Setting("answer", field="total_mass")
    second = replayed(found(SIEVES), {mass: "95"}, found(SIEVES))
    assert not second.specimens and [(prompt.setting, prompt.value) for prompt in second.prompts] == [
        (mass, None)
    ]


@pytest.mark.parametrize("text", ["1,500", "-3", "heavy"])
def test_an_unclear_mass_is_refused(found, text):
    reviewed = review(found(SIEVES), Answers(), {Setting("answer", field="total_mass"): text}, {})
    assert not reviewed.specimens and text in reviewed.problems[0]


def test_tables_with_the_same_headings_share_an_answer_until_one_has_its_own(found):
    layout = found("".join(f"Sample {name}\nSuction,VWC\n{ROWS}\n" for name in "AB"))
    (prompt,) = review(layout, Answers(), {}, {}).prompts
    assert suctions(review(layout, Answers(), {prompt.setting: "kPa"}, {})) == [10, 10]
    differing = {prompt.setting: "kPa", Setting("unit", 1, 0): "hPa"}
    assert suctions(review(layout, Answers(), differing, {})) == pytest.approx([10, 1])
    assert memory(layout, differing, "a.csv") == ""


@pytest.mark.parametrize("text", ["", "[1]", '{"choices": 3, "source": ""}', '{"choices": {}}'])
def test_a_damaged_memory_holds_nothing(found, text):
    assert recall(found("Suction,VWC\n" + ROWS), text) == ({}, "")


def test_a_heading_that_is_also_a_letter_does_not_misdirect_a_choice(found):
    layout = found("B,A,Qc\n" + "".join(f"{line},{i}\n" for i, line in enumerate(ROWS.splitlines())))
    choices = {
        Setting("role", 0, 0): "suction",
        Setting("role", 0, 1): "theta",
        Setting("unit", 0, 0): "kPa",
    }
    reading = review(layout, Answers(), choices, {}).specimens[0].swcc.readings[0]
    assert (reading.suction, reading.water) == (10, 0.42)
