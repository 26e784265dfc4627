"""`workbench predict`."""

import argparse
import sys
from pathlib import Path

from workbench.commands.common import as_json
from workbench.commands.replay import add_study_arguments, opened_study
from workbench.export.plain_text import printable
from workbench.export.spreadsheet import csv_bytes
from workbench.inference.estimate import finite
from workbench.inference.prediction import read_for
from workbench.messages.notices import Voice
from workbench.tables.sources import load


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study_arguments(parser)
    parser.add_argument("--new", type=Path, required=True, metavar="FILE", help="the rows to score")
    parser.add_argument("--at", type=float, metavar="TIME", help="a Cox model's risk by this time")


def run(args: argparse.Namespace) -> str:
    study, _ = opened_study(args)
    table = read_for(study, load(args.new), args.new.name)
    found, notes = (
        study.predict(table, args.at).reset_index(),
        [n.text(Voice.REPORT) for n in table.notices],
    )
    if not args.json:
        for note in notes:
            print(printable(note), file=sys.stderr)
        return (
            csv_bytes(found.assign(note=found["note"].map(printable))).decode("utf-8-sig").rstrip()
        )
    rows = [
        {key: finite(cell) if isinstance(cell, float) else cell for key, cell in row.items()}
        for row in found.to_dict("records")
    ]
    return as_json({"response": study.response, "predictions": rows, "notes": notes})
