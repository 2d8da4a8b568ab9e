"""Every caution that the analysis or a soil unit can raise has a pair of cases in this folder."""

import ast
import importlib
import re
from pathlib import Path

import soilcurve

PACKAGE = Path(soilcurve.__file__).parent
FOLDERS = ("bench", "volume_mass", "properties", "chain")
CODE = re.compile(r"[a-z]+(-[a-z]+)+")
UNREACHED = {}
"""The codes that no input can reach, each with the reason."""


def names_in(node):
    return {getattr(each, "id", None) or getattr(each, "attr", None) for each in ast.walk(node)} - {None}


def strings_in(node):
    return {
        each.value
        for each in ast.walk(node)
        if isinstance(each, ast.Constant) and isinstance(each.value, str)
    }


def caution_functions(tree):
    """The names that raise a caution, with any alias such as `report = log.caution if measured else log.note`."""
    names = {"caution", "unit_caution"}
    for node in ast.walk(tree):
        is_alias = isinstance(node, ast.Assign) and isinstance(node.value, ast.Attribute | ast.IfExp)
        if is_alias and "caution" in names_in(node.value):
            names |= names_in(node.targets[0])
    return names


def code_argument(call, functions):
    """The expression for the code, if this call can raise a caution.

    It comes first in a call of one of the `functions`. Elsewhere it follows the level.
    """
    keywords = {each.arg: each.value for each in call.keywords}
    if names_in(call.func) & functions:
        return call.args[0] if call.args else keywords["code"]
    if "level" in keywords and "caution" in strings_in(keywords["level"]):
        return keywords["code"]
    for position, argument in enumerate(call.args):
        is_level = isinstance(argument, ast.Constant | ast.IfExp) and "caution" in strings_in(argument)
        if is_level or (
            isinstance(argument, ast.Name) and argument.id == "level" and "tell" in names_in(call.func)
        ):
            return keywords.get("code") or call.args[position + 1]
    return None


def string_constants(tree):
    constants = {}
    for node in tree.body:
        if isinstance(node, ast.Assign) and isinstance(node.value, ast.Constant):
            constants.update(dict.fromkeys(names_in(node.targets[0]), node.value.value))
    return {name: value for name, value in constants.items() if isinstance(value, str)}


def possible_codes(tree):
    """The strings of a module that look like codes, other than the choices of a `Literal` and the codes of notes."""
    found = {text for text in strings_in(tree) if CODE.fullmatch(text)}
    for node in ast.walk(tree):
        if (isinstance(node, ast.Subscript) and "Literal" in names_in(node.value)) or (
            isinstance(node, ast.Call) and names_in(node.func) & {"note", "CannotRun"}
        ):
            found -= strings_in(node)
    return found


def codes_in_source():
    paths = [path for folder in FOLDERS for path in (PACKAGE / folder).rglob("*.py")]
    trees = [ast.parse(path.read_text(encoding="utf-8")) for path in paths]
    imported = {name: value for tree in trees for name, value in string_constants(tree).items()}
    codes = set()
    for tree in trees:
        constants = imported | string_constants(tree)
        functions = caution_functions(tree)
        arguments = [code_argument(node, functions) for node in ast.walk(tree) if isinstance(node, ast.Call)]
        for argument in filter(None, arguments):
            if isinstance(argument, ast.Constant):
                codes.add(argument.value)
            elif named := names_in(argument) & constants.keys():
                codes.update(constants[name] for name in named)
            else:  # a variable, which may hold any code of its module
                codes |= possible_codes(tree)
    return codes


def codes_with_a_pair():
    names = [
        path.stem for path in Path(__file__).parent.glob("test_*.py") if path.name != Path(__file__).name
    ]
    return {pair.code for name in names for pair in importlib.import_module(f"core.thresholds.{name}").PAIRS}


def test_every_caution_has_a_pair_of_cases():
    # Equality also fails if the scan loses sight of a caution, or one that is listed as unreached gets a pair.
    assert codes_in_source() == codes_with_a_pair() ^ UNREACHED.keys()
