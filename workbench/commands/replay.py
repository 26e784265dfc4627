"""`workbench replay`."""

import argparse
from pathlib import Path

from workbench.commands.common import add_data_arguments, add_out_argument, given_source, result
from workbench.errors import WorkbenchError
from workbench.storage.opening import open_saved
from workbench.storage.source import Source
from workbench.storage.study_file import reopen
from workbench.study import Study
from workbench.tables.sources import load


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study_arguments(parser)
    add_out_argument(parser)


def add_study_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", type=Path, metavar="STUDY_FILE", help="a study.json, or the zip")
    add_data_arguments(parser)


def run(args: argparse.Namespace) -> str:
    study, source = opened_study(args)
    return result(study.compare(), source, args)


def opened_study(args: argparse.Namespace) -> tuple[Study, Source]:
    saved, source = open_saved(load(args.study))
    if args.file or args.sample:
        source = given_source(args)
    if source is None:
        raise WorkbenchError(
            f"This study does not hold its data. Give '{saved.data.name}' too, as the "
            "FILE after STUDY_FILE."
        )
    return reopen(saved, source), source
