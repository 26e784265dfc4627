"""`workbench replay`."""

import argparse
from pathlib import Path

from workbench.commands.common import add_data_arguments, add_out_argument, given_source, result
from workbench.errors import WorkbenchError
from workbench.storage.opening import open_saved
from workbench.storage.study_file import reopen
from workbench.tables.sources import load


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", type=Path, metavar="STUDY_FILE", help="a study.json, or the zip")
    add_data_arguments(parser)
    add_out_argument(parser)


def run(args: argparse.Namespace) -> str:
    saved, source = open_saved(load(args.study))
    if args.file or args.sample:
        source = given_source(args)
    if source is None:
        raise WorkbenchError(
            f"This study does not hold its data. Give '{saved.data.name}' too: "
            "workbench replay STUDY_FILE FILE."
        )
    return result(reopen(saved, source).compare(), source, args)
