"""The published figures are those that today's code gives. If not, run scripts/measure_accuracy.py."""

from dataclasses import astuple, replace

import pytest

from scripts import measure_accuracy
from smi_core.models.registry import MODELS
from smi_core.validation import measured


@pytest.mark.parametrize("method", MODELS)
def test_each_methods_stored_result_is_current(published, method):
    agreement = measure_accuracy.against_survey(published("NSDUHsaeExcelTab28-2019.csv"), method, "default")
    fresh, stored = (
        measure_accuracy.survey_result("default", agreement),
        measured.load_accuracy().result("default", method),
    )
    assert astuple(fresh)[4:] == pytest.approx(astuple(stored)[4:], abs=0.001)


def test_the_docs_hold_the_stored_results():
    docs = measure_accuracy.DOCS_FILE.read_text(encoding="utf-8")
    for name, block in measure_accuracy.results_markdown(measured.load_accuracy()).items():
        assert f"<!-- {name} -->\n{block}\n<!-- end -->" in docs


def test_a_missed_target_is_reported_as_missed():
    accuracy = measured.load_accuracy()
    worse = tuple(replace(result, covered=45, error=0.81 * result.flat_error) for result in accuracy.smi)
    coverage, saving = measured.targets(replace(accuracy, smi=worse))
    assert "missed, at 88%" in coverage and "missed, at 19%" in saving
