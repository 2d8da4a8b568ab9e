"""The headings of AGS4's laboratory groups that are kept on import and written on export, in the standard's order."""

from typing import NamedTuple


class AgsHeading(NamedTuple):
    """A heading's data type and unit. Its description and status are for the groups that soilcurve defines.

    A `data_type` such as 2DP is the least: more decimals are written where the values have them.
    """

    data_type: str = "X"
    unit: str = ""
    description: str = ""
    status: str = "OTHER"

    @property
    def is_numeric(self) -> bool:
        return bool(self.unit) or self.data_type[0].isdigit()


SAMPLE_HEADINGS = {
    "LOCA_ID": AgsHeading("ID", "", "Location identifier", "KEY"),
    "SAMP_TOP": AgsHeading("2DP", "m", "Depth to top of sample", "KEY"),
    "SAMP_REF": AgsHeading("X", "", "Sample reference", "KEY"),
    "SAMP_TYPE": AgsHeading("PA", "", "Sample type", "KEY"),
    "SAMP_ID": AgsHeading("ID", "", "Sample unique identifier", "KEY"),
}
SPECIMEN_HEADINGS = SAMPLE_HEADINGS | {
    "SPEC_REF": AgsHeading("X", "", "Specimen reference", "KEY"),
    "SPEC_DPTH": AgsHeading("2DP", "m", "Depth to top of test specimen", "KEY"),
}

_TEXT = AgsHeading()
_CODE = AgsHeading("PA")
_WATER = AgsHeading("X", "%")
_DENSITY = AgsHeading("2DP", "Mg/m3")
_PERCENTAGE = AgsHeading("0DP", "%")
_LENGTH = AgsHeading("2DP", "mm")
_PRESSURE = AgsHeading("0DP", "kPa")


def _test(group: str, own: dict[str, AgsHeading], **keys: AgsHeading) -> dict[str, AgsHeading]:
    """A group's `own` headings, between those that every test starts and ends with."""
    start = {**SPECIMEN_HEADINGS, **keys, "SPEC_DESC": _TEXT, "SPEC_PREP": _TEXT}
    end = {f"{group}_{name}": _TEXT for name in ("REM", "METH", "LAB", "CRED")}
    return {**start, **own, **end, "TEST_STAT": _TEXT}


TEST_HEADINGS = {
    "GRAG": _test("GRAG", {}),
    "GRAT": {
        **SPECIMEN_HEADINGS,
        "GRAT_SIZE": AgsHeading("3DP", "mm", status="KEY"),
        "GRAT_PERP": _PERCENTAGE,
    },
    "LLPL": _test(
        "LLPL",
        {
            "LLPL_LL": _PERCENTAGE,
            "LLPL_PL": AgsHeading("XN", "%"),
            "LLPL_PI": AgsHeading("0DP"),
            "LLPL_425": _PERCENTAGE,
            "LLPL_PREP": _TEXT,
        },
    )
    | {"LLPL_TYPE": _CODE, "LLPL_POIN": _CODE, "LLPL_CONE": _CODE},
    "LNMC": _test("LNMC", {"LNMC_MC": _WATER, "LNMC_TEMP": AgsHeading("0DP", "DegC")}),
    "LDEN": _test(
        "LDEN",
        {
            "LDEN_TYPE": _CODE,
            "LDEN_COND": _CODE,
            "LDEN_SMTY": _CODE,
            "LDEN_MC": _WATER,
            "LDEN_BDEN": _DENSITY,
            "LDEN_DDEN": _DENSITY,
        },
    ),
    "LPDN": _test("LPDN", {"LPDN_PDEN": AgsHeading("XN", "Mg/m3"), "LPDN_TYPE": _CODE}),
    "PTST": _test(
        "PTST",
        {
            "PTST_COND": _CODE,
            "PTST_DIAM": _LENGTH,
            "PTST_LEN": _LENGTH,
            "PTST_MC": _WATER,
            "PTST_BDEN": _DENSITY,
            "PTST_DDEN": _DENSITY,
            "PTST_VOID": AgsHeading("3DP"),
            "PTST_K": AgsHeading("1SCI", "m/s"),
            "PTST_TSTR": _PRESSURE,
            "PTST_HYGR": AgsHeading("0DP"),
            "PTST_SAT": _TEXT,
            "PTST_CONS": _TEXT,
            "PTST_TYPE": _CODE,
            "PTST_CELL": _CODE,
        },
        PTST_TESN=AgsHeading(status="KEY"),
    ),
    "CONG": _test(
        "CONG",
        {
            "CONG_TYPE": _CODE,
            "CONG_COND": _CODE,
            "CONG_MCI": _WATER,
            "CONG_BDEN": _DENSITY,
            "CONG_DDEN": _DENSITY,
        },
    ),
    "SUCT": _test(
        "SUCT",
        {
            "SUCT_COND": _CODE,
            "SUCT_BDEN": _DENSITY,
            "SUCT_DDEN": _DENSITY,
            "SUCT_MC": AgsHeading("1DP", "%"),
            "SUCT_VAL": _PRESSURE,
        },
    ),
}
"""The headings of each group of the standard whose results are read."""
