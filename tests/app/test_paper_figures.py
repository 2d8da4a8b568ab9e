"""Figures saved at a size for print."""

import re
from xml.etree import ElementTree

import pytest
from PySide6.QtGui import QImage

from window_user import text_of


@pytest.fixture
def setup(regina):
    regina.tab("w-SWCC")
    next(each for each in regina.page.figures.plot.actions() if "paper" in each.text()).trigger()
    return regina.dialog


def test_each_file_has_the_size_title_and_limits_asked_for(regina, setup, tmp_path):
    sizes = (setup.width_mm, setup.height_mm, setup.font_size, setup.dpi)
    boxes = (setup.title, *sizes, *setup.x_limits, *setup.y_limits)
    for box, text in zip(boxes, ("Clay <A>", 127, 76.2, 8, 300, 1, 1000, 10, 40), strict=True):
        regina.fill(box, text)
    for kind in ("PNG", "SVG", "PDF"):
        regina.files.append(tmp_path / "figure")
        regina.button(f"Save as {kind}")
    image = QImage(str(tmp_path / "figure.png"))
    assert (image.width(), image.height(), image.dotsPerMeterX()) == (1500, 900, 11811)  # 5 by 3 inches
    svg = ElementTree.parse(tmp_path / "figure.svg").getroot()
    assert (svg.get("width"), svg.get("height")) == ("127mm", "76.2mm")
    texts = {each.text: each for each in svg.findall(".//{*}text")}
    assert {"Clay <A>", "1", "1000", "40"} <= set(texts) and not {"10000", "0"} & set(texts)
    points = float(texts["40"].get("font-size")) * 360 / float(svg.get("viewBox").split()[2])
    assert points == pytest.approx(8, rel=0.02)
    page = re.search(rb"/MediaBox \[(.*?)\]", (tmp_path / "figure.pdf").read_bytes())[1]
    assert [float(each) for each in page.split()] == [0, 0, 360, 216]


@pytest.mark.parametrize(
    ("text", "told"), [("0", "above zero"), ("x", "cannot be a limit"), ("1e9", "below")]
)
def test_an_impossible_limit_is_explained(regina, setup, qtbot, text, told):
    regina.fill(setup.x_limits[0], text)
    qtbot.waitUntil(lambda: told in text_of(setup.preview))
    assert setup.preview.pixmap().isNull()
