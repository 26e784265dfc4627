"""The `workbench` command."""

import argparse
import importlib
import os
import re
import sys
from collections.abc import Sequence

from workbench.commands.terminal import spell_out_what_cannot_be_printed
from workbench.errors import WorkbenchError
from workbench.messages.notices import Voice

_COMMANDS = {
    "inspect": "Show what was read from a table, and what was assumed.",
    "select": "Choose features, and compare the models before and after.",
    "predict": "Score new rows with a saved study's model.",
    "replay": "Open a saved study on its data, and give the same result.",
}


def build_parser(words: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="workbench",
        description="From a table to a small linear model that you can explain. "
        "With no command, opens the app.",
        allow_abbrev=False,
    )
    parser.add_argument("--port", type=int, help="the app's port on this computer (default: 8501)")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser window")
    commands = parser.add_subparsers(metavar="COMMAND")
    for name, about in _COMMANDS.items():
        command = commands.add_parser(name, help=about, description=about, allow_abbrev=False)
        # A command's module brings in pandas, which the launcher must not wait for.
        if name in words:
            module = importlib.import_module(f"workbench.commands.{name}")
            module.add_arguments(command)
            command.add_argument("--json", action="store_true", help="print strict JSON")
            command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    words = sys.argv[1:] if argv is None else argv
    # argparse would take the -999= of a recoding for a flag, but not after a space.
    words = [f" {word}" if re.match(r"-[\d.]+=", word) else word for word in words]
    args = build_parser(words).parse_args(words)
    for stream in (sys.stdout, sys.stderr):
        spell_out_what_cannot_be_printed(stream)
    try:
        if "run" in args:
            print(args.run(args), flush=True)
        else:
            from workbench.ui.launch import launch

            launch(args.port, open_browser=not args.no_browser)
    except WorkbenchError as problem:
        message = " ".join(problem.notice.text(Voice.COMMAND).splitlines())
        print(f"workbench: {message}", file=sys.stderr)
        return 2
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
