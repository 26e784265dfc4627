"""The `workbench` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from workbench.commands import inspect, replay, select
from workbench.errors import WorkbenchError


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="workbench",
        description="From a table to a small linear model that you can explain. "
        "With no command, opens the app.",
        allow_abbrev=False,
    )
    parser.add_argument("--port", type=int, help="the app's port on this computer (default: 8501)")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser window")
    commands = parser.add_subparsers(metavar="COMMAND")
    for name, module in (("inspect", inspect), ("select", select), ("replay", replay)):
        about = module.__doc__
        command = commands.add_parser(name, help=about, description=about, allow_abbrev=False)
        module.add_arguments(command)
        command.add_argument("--json", action="store_true", help="print strict JSON")
        command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    args = build_parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # not every terminal can print R²
    try:
        if "run" in args:
            print(args.run(args), flush=True)
        else:
            from workbench.ui.launch import launch

            launch(args.port, open_browser=not args.no_browser)
    except WorkbenchError as problem:
        print(f"workbench: {' '.join(str(problem).splitlines())}", file=sys.stderr)
        return 2
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
