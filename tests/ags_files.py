"""Small AGS files of invented samples."""

KEYS = "LOCA_ID SAMP_TOP:m SAMP_REF SAMP_TYPE SAMP_ID SPEC_REF"


def group(name, headings, *rows, keys=KEYS):
    """Headings are NAME or NAME:unit. A row's cells are separated by |."""
    names, units = zip(*(each.partition(":")[::2] for each in f"{keys} {headings}".split()), strict=True)
    lines = [["GROUP", name], ["HEADING", *names], ["UNIT", *units], ["TYPE", *"X" * len(names)]]
    lines += [["DATA", *row.split("|")] for row in rows]
    return "".join(",".join(f'"{cell}"' for cell in line) + "\r\n" for line in lines) + "\r\n"


def grading(sample="BH7|2.50|3|B||1", headings="GRAT_SIZE:mm GRAT_PERP:%", points=None):
    points = points or ["0.063|6", "0.150|21", "0.300|55", "0.600|84", "2.00|100"]
    return group("GRAT", headings, *(f"{sample}|{each}" for each in points))


SITE = (
    group("PROJ", "PROJ_ID PROJ_NAME", "J1|Mill Lane", keys="")
    + group(
        "GEOL",
        "GEOL_TOP:m GEOL_BASE:m GEOL_DESC",
        "BH7|0|2.6|Brown SAND",
        "BH7|2.6|9|Grey CLAY",
        keys="LOCA_ID",
    )
    + grading()
    + group(
        "LLPL",
        "LLPL_LL:% LLPL_PL:%",
        "BH7|1.00|1|D||1|31|19",
        "BH7|2.20|2|D||1|28|NP",
        "BH7|2.60|4|D||1|62|24",
        "BH8|2.50|1|D||1|45|20",
    )
)

# AGS3, laid out as database programs write it.
OLD_SITE = """"**PROJ"
"*PROJ_ID","*PROJ_NAME","*?PROJ_CID"
"<UNITS>","",""
"J2","Old Mill Lane",""

"**DICT"
"*DICT_TYPE","*DICT_GRP","*DICT_HDNG"
"GROUP","BKFL",""
"HEADING","BKFL","BKFL_TOP"
"**SAMP"
"*HOLE_ID","*SAMP_TOP","*SAMP_REF","*SAMP_TYPE","*?SAMP_ID"
"<UNITS>","m","","",""
"BH1","1.200","1","D","X17"
"BH1","1.500","2","B",""
"**GEOL"
"*HOLE_ID","*GEOL_TOP","*GEOL_BASE","*GEOL_DESC","*GEOL_LEG"
"<UNITS>","m","m","",""
"BH1","0","3","Firm brown sa",""
"<CONT>","","","ndy ",""
"<CONT>","","","CLAY","203"
"**CLSS"
"*HOLE_ID","*SAMP_TOP","*SAMP_REF","*SAMP_TYPE","*SPEC_REF","*CLSS_NMC","*CLSS_LL",
"*CLSS_PL","*CLSS_BDEN","*CLSS_PD","*CLSS_HVP","*?CLSS_REM"
"<UNITS>","m","","","","%","%","%","Mg/m3","Mg/m3","kN/m2",
""
"BH1","1.20","1","D","a","25","4","","","","",""
"<CONT>","","","","","","4","21","2.00","2.68","55","One point"
"**GRAD"
"*HOLE_ID","*SAMP_TOP","*SAMP_REF","*SAMP_TYPE","*GRAD_SIZE","*GRAD_PERP"
"<UNITS>","m","","","mm","%"
"BH1","1.5","2","B","0.063","34"
"BH1","1.5","2","B","2","100"
"**?TRIQ"
"*?HOLE_ID","*?SAMP_TOP","*?SAMP_REF","*?SAMP_TYPE","*?TRIQ_CU"
"<UNITS>","m","","","kN/m2"
"BH1","1.5","2","B","80"
"""
