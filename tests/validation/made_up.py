"""Small files in the publishers' layouts. Every figure is invented."""

import io
import zipfile

import xlsxwriter

from smi_core.files import InputFile

SMI_TITLE = (
    "Table 9. Serious Mental Illness in the Past Year: Among People Aged 18 or Older; by Age Group and "
    "State, Annual Average Percentages, 2031 and 2032"
)
STATES = {"Ohio": 6.1, "Texas": 4.2, "Utah": 7.3, "Maine": 5.4, "Iowa": 5.5, "Idaho": 6.6}


def table(*rows, name="table.csv"):
    return InputFile(name, "\n".join(rows).encode())


def state_rows(title=SMI_TITLE, times=1):
    ages = [
        f"{age} {part}"
        for age in ("18-25", "18+")
        for part in ("Estimate", "95% CI (Lower)", "95% CI (Upper)")
    ]
    rates = {"Total U.S.": 5.0, "West": 5.2, **STATES}
    body = [
        [order, name, 0.11, 0.1, 0.12, *((times * rate + gap) / 100 for gap in (0, -1, 1))]
        for order, (name, rate) in enumerate(rates.items(), 1)
    ]
    return [[title], ["NOTE: Invented."], ["Order", "State", *ages], *body]


def state_table(title=SMI_TITLE, times=1):
    rows = state_rows(title, times)
    return table(*(",".join(f"{c:.2%}" if isinstance(c, float) else f'"{c}"' for c in row) for row in rows))


def substate_table(regions, state="Ohio"):
    return table(
        '"Table 9. Serious Mental Illness in the Past Year among Adults Aged 18 or Older, by Substate '
        'Regions: Percentages, Annual Averages Based on 2031, 2032, and 2033 NSDUHs",,,,,,',
        "Order,State,Substate Region,Small Area Estimate,95% CI (Lower),95% CI (Upper),Map Group",
        "1,Total U.S.,Total U.S.,5.00%,4.80%,5.20%,1",
        "2,West,West,5.20%,4.90%,5.50%,2",
        *(f"3,{name},{name},{rate}%,{rate - 1}%,{rate + 1}%,3" for name, rate in STATES.items()),
        "4,Texas,Region 1,9.00%,8.00%,10.00%,4",
        *(f'5,{state},"{name}",{rate}%,{rate - 1}%,{rate + 1}%,4' for name, rate in regions.items()),
    )


def workbook(sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        for rows in sheets:
            sheet = book.add_worksheet()
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    return InputFile("tables.xlsx", file.getvalue())


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for number, file in enumerate(files):
            archive.writestr(f"{number}-{file.name}", file.content)
    return InputFile("tables.zip", content.getvalue())
