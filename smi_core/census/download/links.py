"""The way without a key: data.census.gov pages with the table, year and areas already chosen."""

from dataclasses import dataclass

from smi_core.census.download.request import TABLES, Request

KEY_SIGNUP = "https://api.census.gov/data/key_signup.html"
# The Bureau's terms of service ask for this notice.
NOTICE = "This product uses the Census Bureau Data API but is not endorsed or certified by the Census Bureau."

_PROFILES = {
    "DP02": "Marital status and education",
    "DP03": "Employment, income and occupation",
    "DP05": "Age, race and ethnicity",
}


@dataclass(frozen=True)
class TableLink:
    table: str
    subject: str
    url: str


def table_links(request: Request, *, profiles: bool = False) -> list[TableLink]:
    """A link for each detailed table, or for the three data profiles, with the state's and the US row."""
    areas = f"010XX00US_040XX00US{request.fips},{request.fips}${request.areas.summary_level}0000"
    links = []
    for table, subject in (_PROFILES if profiles else TABLES).items():
        if table == "DP02" and request.state == "PR":
            table = "DP02PR"
        product = f"ACS{'DP' if profiles else 'DT'}5Y{request.year}"
        links.append(TableLink(table, subject, f"https://data.census.gov/table/{product}.{table}?g={areas}"))
    return links
