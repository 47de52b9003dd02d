"""`smi-planner allocate`."""

import argparse
from pathlib import Path

from smi_core.commands import options
from smi_core.commands.boundaries import add_boundaries_option, boundaries_from
from smi_core.commands.regions import one_file
from smi_core.errors import InputError
from smi_core.planning.allocation_files import allocation_csv, allocation_geojson, allocation_workbook
from smi_core.planning.budget import FACTORS, Budget, parse_dollars
from smi_core.planning.figure_files import FUNDING, SERVED, FigureKind, read_figures
from smi_core.planning.figures import Figure
from smi_core.planning.results import plan_results
from smi_core.planning.scenario import Scenario
from smi_core.view import View
from smi_core.wording import area_notes


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_estimate_options(parser)
    parser.add_argument("--budget", required=True, metavar="DOLLARS", help="the amount to divide")
    parser.add_argument(
        "--weights",
        default="need=100",
        metavar="need=N,population=N,unmet=N",
        help="percents that add up to 100 (default: need=100)",
    )
    parser.add_argument("--base", default="0", metavar="DOLLARS", help="given to each area before the rest")
    parser.add_argument("--cap", metavar="PERCENT", help="the most that an amount may differ from --current")
    parser.add_argument("--current", type=Path, metavar="FILE", help="two columns: an area and its funding")
    parser.add_argument("--served", type=Path, metavar="FILE", help="two columns: an area and people served")
    add_boundaries_option(parser)
    parser.add_argument(
        "-o", "--output", type=Path, metavar="OUT.csv|.xlsx|.geojson", help="default: CSV on standard output"
    )


def run(arguments: argparse.Namespace) -> None:
    format = options.output_format(arguments.output, ["csv", "xlsx", "geojson"])
    if arguments.boundaries and format != "geojson":
        raise InputError(
            "Only GeoJSON holds boundaries.", fix="Add -o OUT.geojson, or leave out --boundaries."
        )
    budget = _budget(arguments)
    result = options.estimate_from(arguments)
    table = result.table()
    states = table["state"].unique()
    state = states[0] or None if len(states) == 1 else None
    view = View(result, state, table["level"].iloc[0], None, boundaries_from(arguments, result))
    served, funding = _figures(view, arguments.served, SERVED), _figures(view, arguments.current, FUNDING)
    results = plan_results(view, Scenario(served, funding).with_budget(budget, view))
    if results.allocation is None or results.problems:
        raise InputError(results.problems[0])
    write = {"csv": allocation_csv, "xlsx": allocation_workbook, "geojson": allocation_geojson}[format]
    options.write_output(arguments.output, write(results.allocation))
    notes = [results.allocation.sentence, results.allocation.race_sentence, *results.allocation.cautions]
    if results.unmet:
        notes += [results.unmet.sentence, *results.unmet.cautions]
    if served and not budget.unmet:
        notes.append("People served change no amount until --weights gives unmet need a weight.")
    if funding and budget.cap_pct is None:
        notes.append("Current funding changes no amount without --cap.")
    options.print_estimate_notes(result, [*area_notes(result, table), *dict.fromkeys(filter(None, notes))])


def _budget(arguments: argparse.Namespace) -> Budget:
    pairs = [[word.strip() for word in part.lower().split("=")] for part in arguments.weights.split(",")]
    names = [pair[0] for pair in pairs]
    if any(len(pair) != 2 for pair in pairs) or len(FACTORS.keys() & names) != len(names):
        raise InputError(
            f'"{arguments.weights}" is not a list of weights.',
            fix="Name each of need, population and unmet at most once, as in need=70,population=30.",
        )
    weights = dict.fromkeys(FACTORS, 0.0) | {name: _percent(text, "--weights") for name, text in pairs}
    budget = Budget(
        parse_dollars(arguments.budget, "budget"),
        base_cents=parse_dollars(arguments.base, "base amount"),
        cap_pct=None if arguments.cap is None else _percent(arguments.cap, "--cap"),
        **weights,
    )
    if budget.unmet and not arguments.served:
        raise InputError("A weight on unmet need needs the people served.", fix="Add --served FILE.")
    if budget.cap_pct is not None and not arguments.current:
        raise InputError("--cap needs current funding.", fix="Add --current FILE.")
    return budget


def _percent(text: str, option: str) -> float:
    try:
        return float(text.strip().removesuffix("%"))
    except ValueError:
        raise InputError(
            f'"{text}" is not a percent.', where=option, fix="Give a number, such as 10."
        ) from None


def _figures(view: View, path: Path | None, kind: FigureKind) -> dict[str, Figure]:
    if path is None:
        return {}
    found = read_figures(view.estimate, one_file(path), kind, state=view.state, prefer=view.level)
    options.print_notes(f"{path.name}: {note}" for note in found.notes)
    return found.figures
