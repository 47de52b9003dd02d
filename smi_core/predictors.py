"""The names of what a profile counts. Readers fill these columns and models read them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Predictor:
    """A set of categories that together cover one census universe."""

    label: str
    categories: dict[str, str]  # column name -> label for readers
    detailed_table: str
    profile_table: str

    @property
    def columns(self) -> list[str]:
        return list(self.categories)


PREDICTORS = {
    "age": Predictor(
        "Age",
        {
            "age_18_29": "Aged 18 to 29",
            "age_30_49": "Aged 30 to 49",
            "age_50_64": "Aged 50 to 64",
            "age_65_plus": "Aged 65 or over",
        },
        "B01001",
        "DP05",
    ),
    "race": Predictor(
        "Race and ethnicity",
        {
            "white": "White, not Hispanic",
            "black": "Black, not Hispanic",
            "asian": "Asian, not Hispanic",
            "hispanic": "Hispanic",
            "other_race": "Other or several races",
        },
        "B03002",
        "DP05",
    ),
    "marital": Predictor(
        "Marital status",
        {
            "married": "Married",
            "formerly_married": "Separated, widowed or divorced",
            "never_married": "Never married",
        },
        "B12002",
        "DP02",
    ),
    "employment": Predictor(
        "Employment",
        {
            "employed": "Employed",
            "unemployed": "Unemployed",
            "not_in_labor_force": "Not in the labor force",
        },
        "B23001",
        "DP03",
    ),
    "income": Predictor(
        "Household income",
        {
            "income_under_15k": "Under $15,000 (1999 dollars)",
            "income_15k_35k": "$15,000 to $34,999 (1999 dollars)",
            "income_35k_60k": "$35,000 to $59,999 (1999 dollars)",
            "income_60k_100k": "$60,000 to $99,999 (1999 dollars)",
            "income_100k_plus": "$100,000 or more (1999 dollars)",
        },
        "B19001",
        "DP03",
    ),
    "education": Predictor(
        "Education",
        {
            "no_diploma": "No high school diploma",
            "high_school": "High school graduate",
            "some_college": "Some college",
            "bachelor": "Bachelor's degree",
            "graduate": "Graduate degree",
        },
        "B15001",
        "DP02",
    ),
    "occupation": Predictor(
        "Occupation",
        {
            "occupation_low": "Service, manual and transport jobs",
            "occupation_medium": "Sales and office jobs",
            "occupation_high": "Management and professional jobs",
        },
        "C24010",
        "DP03",
    ),
}

CATEGORIES = [column for predictor in PREDICTORS.values() for column in predictor.categories]

# The federal models use other age bands, by sex.
SEXES = ("male", "female")
AGE_BANDS = ("18_24", "25_34", "35_44", "45_54", "55_64", "65_plus")
SEX_AGE = [f"{sex}_{band}" for sex in SEXES for band in AGE_BANDS]
