"""What can be asked of a person, and the ways that answers are written. Scales: section 2.3 of the report."""

from collections.abc import Mapping
from dataclasses import dataclass, field

SERIOUS_DISTRESS = 13  # a K6 total at or above this
ADULT = 18


@dataclass(frozen=True)
class Coding:
    label: str
    scores: Mapping[int, float]  # a number in the file -> its score
    offered: bool = True  # False for a coding that only one survey uses


@dataclass(frozen=True)
class AnswerSet:
    """The answers to one item. Words explain themselves; numbers mean nothing until a coding is named."""

    meanings: tuple[str, ...]  # by score, from 0
    synonyms: Mapping[str, int] = field(default_factory=dict)
    codings: Mapping[str, Coding] = field(default_factory=dict)

    @property
    def words(self) -> dict[str, int]:
        return {meaning.lower(): score for score, meaning in enumerate(self.meanings)} | dict(self.synonyms)


def _rising(first: int, count: int) -> dict[int, float]:
    return {first + score: score for score in range(count)}


def _falling(first: int, count: int) -> dict[int, float]:
    return {first + step: count - 1 - step for step in range(count)}


_SKIPPED = {89: 0, 99: 0}  # NSDUH did not ask, because an earlier answer settled it

FREQUENCY = AnswerSet(
    ("None of the time", "A little of the time", "Some of the time", "Most of the time", "All of the time"),
    {"none": 0, "a little": 1, "little": 1, "little of the time": 1, "some": 2, "most": 3, "all": 4},
    {
        "all1-none5": Coding("1 = all of the time, to 5 = none", _falling(1, 5)),
        "none0-all4": Coding("0 = none of the time, to 4 = all", _rising(0, 5)),
        "none1-all5": Coding("1 = none of the time, to 5 = all", _rising(1, 5)),
        "all0-none4": Coding("0 = all of the time, to 4 = none", _falling(0, 5)),
        "nsduh": Coding("NSDUH: 1 = all of the time, to 5 = none", _falling(1, 5) | _SKIPPED, False),
    },
)
DIFFICULTY = AnswerSet(
    ("No difficulty", "Mild difficulty", "Moderate difficulty", "Severe difficulty"),
    {"none": 0, "mild": 1, "moderate": 2, "severe": 3},
    {
        "none0-severe3": Coding("0 = no difficulty, to 3 = severe", _rising(0, 4)),
        "none1-severe4": Coding("1 = no difficulty, to 4 = severe", _rising(1, 4)),
        "nsduh": Coding("NSDUH: 1 = no difficulty, to 4 = severe", _rising(1, 4) | {5: 0} | _SKIPPED, False),
    },
)
YES_NO = AnswerSet(
    ("No", "Yes"),
    {"n": 0, "y": 1, "false": 0, "true": 1},
    {
        "yes1-no0": Coding("1 = yes, 0 = no", {1: 1, 0: 0}),
        "yes1-no2": Coding("1 = yes, 2 = no", {1: 1, 2: 0}),
        "no1-yes2": Coding("1 = no, 2 = yes", {1: 0, 2: 1}),
        "nsduh": Coding("NSDUH: 1 = yes, 0 or 2 = no", {1: 1, 0: 0, 2: 0}, False),
    },
)

# One column that holds a number in a survey's own code. Age bands become their midpoints, and minors 17.
_OVER_23 = (24.5, 27.5, 32, 42, 57, 72)
NUMBER_CODINGS = {
    "nsduh-age2": Coding(
        "NSDUH's AGE2 bands", dict(enumerate((17,) * 6 + (18, 19, 20, 21, 22.5, *_OVER_23), 1)), False
    ),
    "nsduh-age3": Coding("NSDUH's AGE3 bands", dict(enumerate((17, 17, 17, 19, 22, *_OVER_23), 1)), False),
    "nsduh-k6": Coding("NSDUH's 0 to 17 form", {0: 0} | {code: code + 7 for code in range(1, 18)}, False),
}


@dataclass(frozen=True)
class Question:
    label: str
    help: str
    answers: AnswerSet | None = None  # None where an item is a plain number
    items: int = 1  # a scale comes as this many columns, or as one column with its total
    highest: int = 1  # of that one column
    highest_item: int = 0  # of an item that is a plain number

    def answers_in(self, columns: int) -> AnswerSet | None:
        """The answers that this many columns hold; None for plain numbers."""
        return self.answers if columns == self.items else None


_EVER_TOLD = "Ever told by a doctor or mental health professional that they had"
# The keys are the plain column names that need no matching.
QUESTIONS = {
    "k6_month": Question(
        "K6, past 30 days", "The six questions, or one column with their total (0 to 24).", FREQUENCY, 6, 24
    ),
    "depression": Question("Ever diagnosed with depression", f"{_EVER_TOLD} a depressive disorder.", YES_NO),
    "anxiety": Question("Ever diagnosed with anxiety", f"{_EVER_TOLD} an anxiety disorder.", YES_NO),
    "age": Question("Age in years", "People under 18 are left out.", highest=120),
    "k6_year": Question(
        "K6, worst month of the past year",
        "The six questions, or one column with the past-year total (0 to 24).",
        FREQUENCY,
        6,
        24,
    ),
    "whodas": Question(
        "WHODAS impairment",
        "The eight questions, or one column that counts the moderate or severe answers (0 to 8).",
        DIFFICULTY,
        8,
        8,
    ),
    "suicidal_thoughts": Question(
        "Suicidal thoughts in the past year", "Seriously thought about suicide in the past 12 months.", YES_NO
    ),
    "major_depression": Question(
        "Major depression in the past year",
        "Met the criteria for a major depressive episode in the past 12 months. Not a lifetime diagnosis.",
        YES_NO,
    ),
    "sheehan": Question(
        "Sheehan Disability Scale", "The four ratings (0 to 10), or their total (0 to 40).", None, 4, 40, 10
    ),
    "clinical_smi": Question(
        "Clinical result: SMI", "From a diagnostic interview. Blank for people who had none.", YES_NO
    ),
    "clinical_ami": Question(
        "Clinical result: any mental illness",
        "From the same interview. Blank for people who had none.",
        YES_NO,
    ),
}
CLINICAL = ("clinical_smi", "clinical_ami")
