"""Set estimates against independent figures, and read survey rates for calibration."""

from smi_core.validation.indicator import Indicator
from smi_core.validation.reading import read_indicator
from smi_core.validation.run import validate
from smi_core.validation.survey_rates import read_survey_rates

__all__ = ["Indicator", "read_indicator", "read_survey_rates", "validate"]
