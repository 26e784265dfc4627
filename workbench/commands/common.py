"""What the commands share: finding the data, and giving the result."""

import argparse
import json
import sys
from pathlib import Path

from sample_data.catalogue import SAMPLES
from workbench.errors import WorkbenchError
from workbench.export import renderer
from workbench.inference.performance import performance
from workbench.inference.validation import validate
from workbench.messages.notices import Voice
from workbench.results.json_result import ComparisonResult
from workbench.results.report import Report
from workbench.storage.source import Source


def add_data_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="the table")
    parser.add_argument("--sample", metavar="NAME", help=f"in place of FILE: {', '.join(SAMPLES)}")


def add_out_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, metavar="DIR", help="write all the downloads here")


def prepare_to_write(args: argparse.Namespace) -> None:
    """The programs that draw the figures start while the model is being found."""
    if args.out:
        renderer.warm_up()


def given_source(args: argparse.Namespace) -> Source:
    if (args.file is None) == (args.sample is None):
        raise WorkbenchError("Give the data either as a FILE or as --sample NAME.")
    return Source.of_sample(args.sample) if args.file is None else Source.of_file(args.file)


def as_json(document: object) -> str:
    return json.dumps(document, indent=2, allow_nan=False)


def result(comparison: ComparisonResult, source: Source, args: argparse.Namespace) -> str:
    if args.out:
        from workbench.export.bundle import Downloads  # Altair is slow to import

        downloads = Downloads(comparison, source)
        downloads.write(args.out, protect=args.file)
        if downloads.font_note:
            print(downloads.font_note, file=sys.stderr)
    if args.json:
        document = comparison.to_dict(voice=Voice.COMMAND)
        if getattr(args, "validate", False):
            document["validation"] = validate(comparison.study).to_dict()
            if comparison.study.is_shrunken:
                document["performance"] = (
                    found := performance(comparison.study)
                ) and found.to_dict()
        return as_json(document)
    from workbench.export.summary import summary_text

    return summary_text(Report(comparison, Voice.COMMAND).document(whole_log=True))
