"""One line of the benchmark's table."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Result:
    measure: str
    unit: str
    ours: float
    baseline: float | None
    most: float  # the target: a ratio to the baseline, or with none, a value

    def as_row(self) -> str:
        if self.baseline is None:
            judged, middle = self.ours, ["", "", self._amount(self.most)]
        else:
            judged = self.ours / self.baseline
            middle = [self._amount(self.baseline), f"{judged:.3g}", f"{self.most:g}"]
        cells = [self.measure, self._amount(self.ours), *middle, "yes" if judged <= self.most else "**no**"]
        return f"| {' | '.join(cells)} |"

    def _amount(self, value: float) -> str:
        return f"{value:,.{2 if self.unit == 's' else 0}f} {self.unit}".strip()
