import io
import re
from xml.etree import ElementTree

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.reports.reading import pdf_text, word_text

pytestmark = pytest.mark.browser

TITLE = "Need at $5 <b>& $6 in Łódź"


def test_the_brief_says_what_the_screen_says(dashboard):
    dashboard.open("?state=RI&level=county&area=county:44007")
    on_screen = dashboard.main.locator(".figure-value, .figure-range").all_inner_texts()
    sentence = re.search(r"An estimated .*? between .*?%\.", dashboard.main.inner_text())[0]
    assert len(on_screen) == 4

    dashboard.sidebar.get_by_role("button", name="Write a brief").click()
    dialog = dashboard.page.get_by_role("dialog")
    expect(dialog.get_by_role("progressbar")).to_be_visible()
    name, pdf = dashboard.download(dialog.get_by_role("button", name="PDF"))
    assert name == "serious-mental-illness-in-providence-county-ri.pdf"
    dialog.get_by_label("Title").fill(TITLE)
    dialog.get_by_label("Title").press("Enter")
    dashboard.settle()
    name, word = dashboard.download(dialog.get_by_role("button", name="Word"))
    assert name == "need-at-5-b-6-in-łodz.docx" and word_text(word).startswith(TITLE)
    for text in (pdf_text(pdf), word_text(word)):
        assert [figure for figure in (*on_screen, sentence) if figure not in text] == []


def test_a_saved_map_and_workbook_match_the_screen(dashboard):
    dashboard.open("?state=MA&level=county&area=county:25013")
    dashboard.shapes().first.wait_for()
    legend = dashboard.chart("map").locator(".legendtext").all_text_contents()
    colours = dashboard.shapes().evaluate_all("paths => paths.map(path => getComputedStyle(path).fill)")
    rate = dashboard.main.locator(".figure-value").first.inner_text()

    _, workbook = dashboard.download(dashboard.page.locator(".st-key-areas-xlsx button").first)
    rows = {row[0]: row for row in openpyxl.load_workbook(io.BytesIO(workbook))["Estimates"].values}
    assert f"{rows['25013'][5]:.1f}%" == rate

    _, svg = dashboard.download_chart("map", "svg")
    lines = {node.text for node in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")}
    assert len(legend) == 5 and set(legend) <= lines
    solid = {colour for colour in colours if colour.startswith("rgb(")}
    assert len(solid) == 5
    for colour in solid:
        assert "fill: #{:02x}{:02x}{:02x}".format(*map(int, re.findall(r"\d+", colour))) in svg.decode()
