"""`workbench replay`."""

import argparse
from dataclasses import replace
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
    about = "a file that the study joined; may be repeated"
    parser.add_argument(
        "--join", action="append", default=[], type=Path, metavar="FILE", help=about
    )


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
    source = replace(source, beside=(*source.beside, *map(Source.of_file, args.join)))
    return reopen(saved, source), source
