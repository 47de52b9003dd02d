"""`smi-planner estimate`."""

import argparse
from pathlib import Path

from smi_core.commands import options
from smi_core.reports.csv_file import csv_bytes, public_table
from smi_core.wording import area_notes


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_estimate_options(parser)
    parser.add_argument("-o", "--output", type=Path, metavar="OUT", help="default: CSV on standard output")


def run(arguments: argparse.Namespace) -> None:
    options.output_format(arguments.output, ["csv"])
    result = options.estimate_from(arguments)
    table = result.table()
    options.write_output(arguments.output, csv_bytes(public_table(table)))
    options.print_estimate_notes(result, area_notes(result, table))
