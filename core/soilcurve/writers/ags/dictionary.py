"""The AGS4 headings that are written. In the standard's own groups they must stay in its dictionary's order."""

from soilcurve.records.ags import INPUTS
from soilcurve.records.ags_groups import SAMPLE_HEADINGS, SPECIMEN_HEADINGS, TEST_HEADINGS, AgsHeading

_TEXT = AgsHeading()


def _text(description: str) -> AgsHeading:
    return AgsHeading(description=description)


_STEP = AgsHeading("0DP", "", "Row number", "KEY")
_USED = AgsHeading("YN", "", "Whether the reading was used in the fit")
_SUCTION = AgsHeading("1DP", "kPa", "Suction, less any osmotic suction that was entered")
_W = AgsHeading("1DP", "%", "Gravimetric water content")
_THETA = AgsHeading("1DP", "%", "Volumetric water content")
_SATURATION = AgsHeading("1DP", "%", "Degree of saturation")
_VOID_RATIO = AgsHeading("3DP", "", "Void ratio")
_INITIAL_STATES = {name: AgsHeading("2DP", entry.unit, entry.description) for name, entry in INPUTS.items()}

HEADINGS: dict[str, dict[str, AgsHeading]] = {
    "PROJ": {"PROJ_ID": AgsHeading("ID"), "PROJ_NAME": _TEXT, "PROJ_LOC": _TEXT, "PROJ_CLNT": _TEXT},
    "TRAN": {
        "TRAN_ISNO": _TEXT,
        "TRAN_DATE": AgsHeading("DT", "yyyy-mm-dd"),
        "TRAN_PROD": _TEXT,
        "TRAN_STAT": _TEXT,
        "TRAN_AGS": _TEXT,
        "TRAN_RECV": _TEXT,
        "TRAN_DLIM": _TEXT,
        "TRAN_RCON": _TEXT,
    },
    "ABBR": {"ABBR_HDNG": _TEXT, "ABBR_CODE": _TEXT, "ABBR_DESC": _TEXT},
    "DICT": {
        "DICT_TYPE": AgsHeading("PA"),
        "DICT_GRP": _TEXT,
        "DICT_HDNG": _TEXT,
        "DICT_STAT": AgsHeading("PA"),
        "DICT_DTYP": AgsHeading("PT"),
        "DICT_DESC": _TEXT,
        "DICT_UNIT": AgsHeading("PU"),
        "DICT_PGRP": _TEXT,
    },
    "TYPE": {"TYPE_TYPE": _TEXT, "TYPE_DESC": _TEXT},
    "UNIT": {"UNIT_UNIT": _TEXT, "UNIT_DESC": _TEXT},
    "LOCA": {"LOCA_ID": SAMPLE_HEADINGS["LOCA_ID"]},
    "SAMP": {**SAMPLE_HEADINGS, "SAMP_REM": _TEXT, "SAMP_DESC": _TEXT},
    **TEST_HEADINGS,
    "SWCG": {
        **SPECIMEN_HEADINGS,
        "SWCG_NAME": _text("Name of the specimen"),
        **_INITIAL_STATES,
        "SWCG_VOLB": _text("Volume that volumetric readings refer to: current or initial"),
        "SWCG_SOAK": _text("Whether the specimen was soaked before drying: soaked, unsoaked or auto"),
        "SWCG_MODL": _text("Equation fitted to the readings"),
        "SWCG_ORIG": _text("Origin of the curve: measured, estimated (from grading) or typed (parameters)"),
        "SWCG_AEV": AgsHeading("2SCI", "kPa", "Air-entry value, from the degree of saturation"),
        "SWCG_AEVS": _text("Status of the air-entry value: measured or extrapolated"),
        "SWCG_RESS": AgsHeading("2SCI", "kPa", "Residual suction"),
    },
    "SWCT": {
        **SPECIMEN_HEADINGS,
        "SWCT_STEP": _STEP,
        "SWCT_SUCT": _SUCTION,
        "SWCT_MC": _W,
        "SWCT_VWC": _THETA,
        "SWCT_SAT": _SATURATION,
        "SWCT_USED": _USED,
    },
    "SWCS": {
        **SPECIMEN_HEADINGS,
        "SWCS_STEP": _STEP,
        "SWCS_MC": _W,
        "SWCS_VOID": _VOID_RATIO,
        "SWCS_USED": _USED,
    },
    "SWCP": {
        **SPECIMEN_HEADINGS,
        "SWCP_CURV": AgsHeading("X", "", "Curve: shrinkage, w_swcc, theta_swcc, e_cc or s_swcc", "KEY"),
        "SWCP_NAME": AgsHeading("X", "", "Parameter", "KEY"),
        "SWCP_MODL": _text("Equation"),
        "SWCP_VAL": AgsHeading("3SCI", "", "Value, with suctions in kPa and water as fractions"),
        "SWCP_SE": AgsHeading("1SCI", "", "Standard error; empty for a parameter that was held"),
    },
    "SWCF": {
        **SPECIMEN_HEADINGS,
        "SWCF_SUCT": AgsHeading("2SCI", "kPa", "Suction", "KEY"),
        "SWCF_MC": _W,
        "SWCF_VWC": _THETA._replace(description="Volumetric water content, of the current volume"),
        "SWCF_SAT": _SATURATION,
        "SWCF_VOID": _VOID_RATIO,
        "SWCF_KREL": AgsHeading("2SCI", "", "Relative permeability"),
        "SWCF_K": AgsHeading("2SCI", "m/s", "Coefficient of permeability"),
    },
    "SWCN": {
        **SPECIMEN_HEADINGS,
        "SWCN_STEP": _STEP,
        "SWCN_LEVL": _text("Level: caution or error"),
        "SWCN_CODE": _text("Code of the notice"),
        "SWCN_TEXT": _text("Notice"),
    },
}
"""The headings of each group, with the groups in the order of the file."""

DEFINED_GROUPS = {
    "SWCG": ("SAMP", "Soil-water characteristic curve - general"),
    "SWCT": ("SWCG", "Soil-water characteristic curve - drying readings"),
    "SWCS": ("SWCG", "Soil-water characteristic curve - shrinkage readings"),
    "SWCP": ("SWCG", "Soil-water characteristic curve - fitted parameters"),
    "SWCF": ("SWCG", "Soil-water characteristic curve - calculated functions"),
    "SWCN": ("SWCG", "Soil-water characteristic curve - cautions"),
}
"""The groups that no edition of the standard has, each with its parent and its description."""

UNIT_NAMES = {
    "%": "percentage",
    "DegC": "degree Celsius",
    "kPa": "kilopascal",
    "m": "metre",
    "m/s": "metres per second",
    "Mg/m3": "megagrams per cubic metre",
    "mm": "millimetre",
    "yyyy-mm-dd": "year month day",
}
TYPE_NAMES = {
    "DT": "Date time in international format",
    "ID": "Unique identifier",
    "PA": "Text listed in ABBR Group",
    "PT": "Text listed in TYPE Group",
    "PU": "Text listed in UNIT Group",
    "X": "Text",
    "XN": "Text/numeric",
    "YN": "Yes or No",
}
CODE_NAMES = {
    "GROUP": "Flag to indicate definition is a GROUP",
    "HEADING": "Flag to indicate definition is a HEADING",
    "KEY": "Key field",
    "OTHER": "Other field",
    "REMOULDED": "Remoulded",
    "UNDISTURBED": "Undisturbed",
}
SAMPLE_TYPE_NAMES = {
    "B": "Bulk disturbed sample",
    "BLK": "Block sample",
    "C": "Core sample",
    "D": "Small disturbed sample",
    "U": "Undisturbed sample - open drive",
    "UT": "Thin wall open drive tube sampler",
}
