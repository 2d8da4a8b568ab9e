"""The commands and their options."""

import argparse
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, NoReturn, get_args

from soilcurve import __version__
from soilcurve.base.errors import InputError
from soilcurve.base.units import Display
from soilcurve.chain.design import EVERY, HOLDS
from soilcurve.chain.pooling import BOUNDS
from soilcurve.models import DEFAULT, EQUATIONS
from soilcurve.properties import grading, strength, wetting
from soilcurve.properties.estimates.in_use import TITLES
from soilcurve.properties.permeability.inputs import MINIMUM
from soilcurve.properties.permeability.methods import METHODS
from soilcurve.records import fields
from soilcurve.records.fields import Field
from soilcurve.records.laboratory import PAPERS
from soilcurve.records.specimen import Details, Soaking
from soilcurve_resources import EXAMPLES

COMMANDS = {
    "analyse": "run the whole chain on each specimen",
    "fit": "fit one equation to the readings",
    "models": "list the equations",
    "suction": "estimate in situ suction from a water content",
    "estimate": "estimate a retention curve from d60 and Cu",
    "design": "give each soil unit a design curve with bounds",
    "export": "write the functions for a finite-element program",
    "report": "write a PDF report or a test certificate",
    "template": "write a blank bench sheet to print or fill in",
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, formatter_class=argparse.RawDescriptionHelpFormatter, **options)
        self._negative_number_matcher = re.compile(r"-[\d.]")  # so that -1e-9 is a bad value, not a flag

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[0].upper()}{message[1:]}; see '{self.prog} --help'.")


def _number(field: Field) -> Callable[[str], float]:
    """A value typed in the field's default unit, as the core holds it."""

    def parse(text: str) -> float:
        cell = field.parse(text or "?", Display().unit(field.quantity))
        if not isinstance(cell, float) or field.fault(cell):
            raise argparse.ArgumentTypeError(f"'{text}' {field.fault(cell)}")
        return cell

    return parse


def _add_file(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", nargs="?", type=Path, metavar="FILE", help="a project, workbook or text file")
    examples = f"use an example in place of FILE: {', '.join(EXAMPLES)}; the first by default"
    add("--example", nargs="?", const=next(iter(EXAMPLES)), choices=EXAMPLES, metavar="NAME", help=examples)
    add = parser.add_argument_group("answers to what a file leaves open").add_argument
    add("--suction-unit", metavar="UNIT", help="such as kPa, cm or pF")
    add("--water", choices=[*fields.WATER, "moisture-ratio"], help="what the water column holds")
    add("--water-unit", metavar="UNIT", help="percent or fraction")
    add("--theta-basis", choices=["current", "initial"], help="the volume that θ readings refer to")
    add("--k-unit", metavar="UNIT", help="such as m/s or cm/day")
    add("--size-unit", metavar="UNIT", help="of sieve openings: mm or um")
    add("--columns", metavar="LIST", help="by letter or heading, such as suction=D,theta=C")
    add("--sheet", metavar="NAME", help="read this sheet only")
    add("--split", action="store_true", help="split drying from wetting, and repeated runs from each other")
    add("--pool", action="store_true", help="fit repeated drying runs as one specimen")
    add("--gs", type=_number(fields.GS), metavar="VALUE", help="specific gravity, where the file has none")
    add("--total-mass", type=_number(grading.TOTAL_MASS), metavar="GRAMS", help="of a sieved sample")


def _add_settings(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--model", choices=EQUATIONS, metavar="NAME", help="the equation; see 'soilcurve models'")
    add("--ks", type=_number(fields.KS), metavar="M_PER_S", help="saturated permeability")
    add("--k-minimum", type=_number(MINIMUM), metavar="M_PER_S", help="the lower limit of k")
    add("--osmotic", type=_number(fields.OSMOTIC), metavar="KPA", help="taken off total suctions")
    add(
        "--estimate",
        choices=TITLES,
        metavar="METHOD",
        help=f"the curve of a soil with few readings: {', '.join(TITLES)}",
    )
    add(
        "--dry-density",
        type=_number(replace(fields.DENSITY, name="dry_density")),
        metavar="KG_PER_M3",
        help="in the field, for the estimates and the oversize correction",
    )
    add("--condition", choices=["undisturbed", "compacted", "slurry"], help="how the specimen was prepared")
    add(
        "--rigid",
        action="store_const",
        const=True,
        help="say that a soil with no shrinkage test does not shrink",
    )
    add(
        "--oversize",
        choices=["none", "gravel", "density"],
        help="correct for particles that the specimen lacked, from the gravel content or the field's dry density",
    )
    add("--soaking", choices=get_args(Soaking), help="whether the specimen was soaked after it was weighed")
    methods = ["auto", *METHODS]
    add("--permeability", choices=methods, metavar="METHOD", help=", ".join(methods))
    add(
        "--porosity",
        type=_number(fields.POROSITY),
        metavar="PERCENT",
        help="for a soil with no initial state",
    )


def _add_units(parser: argparse.ArgumentParser, exporting: bool) -> None:
    group = parser.add_argument_group("soil units")
    add = group.add_argument
    if exporting:
        either = group.add_mutually_exclusive_group().add_argument
        named = f"export this unit's design curve; may be repeated. A file with no units has '{EVERY}'"
        either("--unit", action="append", metavar="NAME", help=named)
        either("--all-units", action="store_true", help="export every unit, as a set of materials")
        add("--bound", action="append", choices=BOUNDS, help="the mean by default; may be repeated")
        add(
            "--k-bound",
            action="append",
            choices=BOUNDS,
            help="the bound of k; by default the same as --bound",
        )
    add(
        "--band",
        choices=HOLDS,
        help="90 %% limits for one more specimen, or for the mean; by default the project's",
    )
    add(
        "--group-by",
        choices=Details.__struct_fields__,
        metavar="DETAIL",
        help="make the units from a detail, such as borehole, depth or description",
    )


def _add_options(name: str, parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    if name in ("analyse", "fit", "suction", "design", "export", "report"):
        _add_file(parser)
        add("--specimen", action="append", metavar="NAME", help="only this specimen; may be repeated")
    if name in ("analyse", "design", "export", "report"):
        _add_settings(parser)
    if name in ("design", "export"):
        _add_units(parser, exporting=name == "export")
    if name in ("analyse", "fit", "suction", "estimate", "design"):
        add("--json", action="store_true", help="print JSON, in kPa, fractions and m/s")
    if name in ("analyse", "export", "template"):
        add("--force", action="store_true", help="replace an existing project or template")
    if name in ("analyse", "report"):
        add("--intervals", action="store_true", help="bootstrap a 95 %% interval for the air-entry value")
    if name == "analyse":
        add("--out", type=Path, metavar="BOOK.xlsx", help="also write a workbook, an .ags file or a project")
    elif name == "fit":
        add("--model", choices=EQUATIONS, default=DEFAULT.name, metavar="NAME", help="see 'soilcurve models'")
    elif name == "suction":
        natural = _number(replace(fields.W, quantity="percent"))
        add(
            "--water-content",
            type=natural,
            required=True,
            metavar="PERCENT",
            help="in the measure of the readings",
        )
        add("--soil", choices=wetting.SHIFTS, required=True, help="sets the shift of the wetting curve")
        add("--model", choices=EQUATIONS, metavar="NAME", help="the equation; see 'soilcurve models'")
    elif name == "estimate":
        add("--d60", type=_number(grading.D60), required=True, metavar="MM", help="size at 60 %% passing")
        add("--cu", type=_number(grading.CU), required=True, help="coefficient of uniformity")
        add(
            "--phi",
            type=_number(strength.FRICTION),
            metavar="DEGREES",
            help="friction angle, for the peak strengths",
        )
        add(
            "--surface-tension",
            type=_number(grading.SURFACE_TENSION),
            metavar="N_PER_M",
            help="default 0.073",
        )
    elif name == "export":
        from soilcurve.writers.fe import TARGETS
        from soilcurve.writers.fe.request import CARRIES

        add("--to", choices=TARGETS, required=True, metavar="TARGET", help=", ".join(TARGETS))
        add("--out", type=Path, required=True, metavar="PATH")
        add("--rows", type=int, metavar="N", help="the most rows in a table")
        add(
            "--range",
            type=_number(fields.SUCTION),
            nargs=2,
            metavar=("LOW", "HIGH"),
            help="of suction, in kPa",
        )
        add(
            "--into",
            type=Path,
            metavar="MODEL.gsz",
            help="add the materials to a copy of this GeoStudio project",
        )
        add(
            "--water-weight",
            type=float,
            metavar="KN_PER_M3",
            help="the PLAXIS project's unit weight of water",
        )
        add("--material", metavar="NAME", help="an existing PLAXIS material to change")
        add("--carry", choices=CARRIES, help="which a shrinking soil's table holds")
        for kind in ("pressure", "length", "time"):
            add(f"--{kind}-unit", metavar="UNIT", help="where the target has a choice")
    elif name == "report":
        add("--out", type=Path, required=True, metavar="REPORT.pdf")
        add(
            "--sections",
            type=lambda text: text.split(","),
            metavar="LIST",
            help="such as summary,s_swcc,methods",
        )
        add("--certificate", action="store_true", help="write the laboratory's test certificate instead")
        add(
            "--paper",
            type=str.lower,
            choices=PAPERS,
            help="by default, the paper last chosen in the window, or A4",
        )
    elif name == "template":
        add("out", type=Path, metavar="BOOK.xlsx")


def parse(arguments: list[str]) -> argparse.Namespace:
    """`command` is None for the window."""
    command = arguments[0] if arguments and arguments[0] in COMMANDS else None
    if command:
        parser = _Parser(prog=f"soilcurve {command}", description=f"{COMMANDS[command].capitalize()}.")
        _add_options(command, parser)
    else:
        listed = "\n".join(f"  {name:<10}{meaning}" for name, meaning in COMMANDS.items())
        parser = _Parser(
            prog="soilcurve",
            usage="soilcurve [FILE | --example]\n       soilcurve COMMAND [--help]",
            description=f"Unsaturated soil property functions. Alone, it opens the window.\n\ncommands:\n{listed}",
        )
        parser.add_argument("--version", action="version", version=f"soilcurve {__version__}")
        _add_file(parser)
        if len(arguments) > 1 and re.fullmatch("[a-z]+", arguments[0]) and not Path(arguments[0]).exists():
            parser.error(f"'{arguments[0]}' is not a command; use one of {', '.join(COMMANDS)}")
    options = parser.parse_args(arguments[bool(command) :])
    if "file" in options and options.file and options.example:
        parser.error("give a FILE or --example, not both")
    if "file" in options and command and not (options.file or options.example):
        parser.error("give a FILE, or --example")
    options.command = command
    return options
