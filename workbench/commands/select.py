"""`workbench select`."""

import argparse
from dataclasses import replace

from sample_data.catalogue import SAMPLES
from workbench.commands.changes import add_change_flags, given_table
from workbench.commands.common import (
    add_data_arguments,
    add_out_argument,
    given_source,
    prepare_to_write,
    result,
)
from workbench.commands.reading import add_reading_flags
from workbench.errors import WorkbenchError
from workbench.models.families.baseline import require_horizon
from workbench.selection import Reporting
from workbench.selection.options import KEYWORDS, STUDY_OPTIONS
from workbench.selection.rules.shapes import Shapes
from workbench.selection.settings import AIMS, MOST_FEATURES
from workbench.study import Study
from workbench.tables import find_column

_DECISION_FLAGS = {
    "--drop": "keep a feature out of the second model",
    "--pin": "a feature that must stay in the model",
    "--curve": "let a feature's effect bend",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_data_arguments(parser)
    add = parser.add_argument
    add("--response", metavar="COL", help="the column to explain; a sample has its own")
    for flag, about in _DECISION_FLAGS.items():
        add(flag, action="append", default=[], metavar="COL", help=f"{about}; may be repeated")
    about = "the variable of interest; the features that predict it are kept"
    add("--focus", metavar="COL", help=about)
    about = (
        f"take all the advice for an aim ({', '.join(AIMS)}): scales, features, shapes and errors"
    )
    add("--advise", metavar="AIM", help=about)
    add("--recommend", action="store_true", help="keep the recommended features")
    add("--max-features", type=int, metavar="N", help="default 9; alone, it implies --recommend")
    add("--shapes", action="store_true", help="add the curves and interactions that earn a place")
    about = "let two features' effects depend on each other; may be repeated"
    add("--interaction", action="append", default=[], nargs=2, metavar=("A", "B"), help=about)
    add("--auto", action="store_true", help="apply the paper's relevance and pair thresholds")
    add("--min-relevance", type=float, metavar="R", help="default 0.1; implies --auto")
    add("--max-correlation", type=float, metavar="R", help="default 0.5; implies --auto")
    add(
        "--contrasts", metavar="COL", help="give its adjusted means, and all contrasts between them"
    )
    add("--by", metavar="COL", help="give the effects, and any contrasts, at each of its levels")
    add("--at", type=float, metavar="TIME", help="judge a Cox model's risks by this time")
    add(
        "--cut-off", type=float, metavar="CHANCE", help="say what flagging from this chance catches"
    )
    add("--black-box", action="store_true", help="say what a forest or boosting would gain")
    add("--level", type=float, default=0.95, help="of the intervals (default 0.95)")
    add("--hc3", action="store_true", help="standard errors that allow unequal variance")
    add("--validate", action="store_true", help="add the cross-validated score to the JSON")
    add_out_argument(parser)
    group = parser.add_argument_group("the rows, the response and the candidates")
    for name, kind in KEYWORDS.items():
        about = STUDY_OPTIONS[name].help + " Repeatable." * (kind.flag.get("action") == "append")
        group.add_argument(STUDY_OPTIONS[name].flag, help=about, **kind.flag)
    add_change_flags(parser)
    add_reading_flags(parser)


def run(args: argparse.Namespace) -> str:
    prepare_to_write(args)
    source = given_source(args)
    response = args.response or (source.sample and SAMPLES[source.sample].response)
    if not response:
        raise WorkbenchError("Name the column to explain with --response COL.")
    table = given_table(source, args)
    response = find_column(table.kinds, response)
    options = {
        name: kind.from_flag(getattr(args, name), table, response)
        for name, kind in KEYWORDS.items()
        if getattr(args, name) is not None
    }
    if source.sample and not (args.response or args.family):
        own = SAMPLES[source.sample].options
        options |= {name: value for name, value in own.items() if not options.get(name)}
    study = Study.start(table, response, **options)
    study = replace(
        study,
        reporting=Reporting(
            args.level, args.hc3, horizon=args.at, cut_off=args.cut_off, black_box=args.black_box
        ),
        groups=source.groups(),
    )
    if args.at is not None:
        require_horizon(study.outcome, args.at)
    if args.cut_off is not None and not study.outcome.event:
        raise WorkbenchError(
            "A cut-off is for the chance of an event, which this response has not."
        )
    if args.focus:
        study = study.focus(args.focus, "named with --focus")
    for name in args.pin:
        study = study.pin(name, "named with --pin")
    for name in dict.fromkeys(find_column(study.table.kinds, name) for name in args.drop):
        study = study.drop(name, "named with --drop")
    for features in (*([name] for name in args.curve), *args.interaction):
        if named := [n for n in features if find_column(study.table.kinds, n) in study.dropped]:
            raise WorkbenchError(f"'{named[0]}' cannot be both dropped and given a shape.")
        reason = f"named with --{'interaction' if features[1:] else 'curve'}"
        study = (
            study.interact(features[0], features[1], reason)
            if features[1:]
            else study.curve(features[0], reason)
        )
    limits = {"min_relevance": args.min_relevance, "max_correlation": args.max_correlation}
    given = {name: limit for name, limit in limits.items() if limit is not None}
    recommend = args.recommend or args.max_features is not None
    if recommend and (args.auto or given):
        raise WorkbenchError(
            "Choose either the recommendation (--recommend) or the paper's thresholds (--auto)."
        )
    most = MOST_FEATURES if args.max_features is None else args.max_features
    if args.advise is not None:
        if args.recommend or args.shapes or args.auto or given:
            raise WorkbenchError(
                "--advise chooses the features and their shapes itself, so it cannot be combined "
                "with --recommend, --shapes or the paper's thresholds (--auto)."
            )
        study = study.advise(args.advise, most)
    elif args.auto or given:
        study = study.apply_suggestions(**given)
        if args.shapes:
            study = study.decide(Shapes(most).suggest(study.situation))
    elif recommend or args.shapes:
        study = study.recommend(most, args.shapes)
    wanted = {
        key: find_column(table.kinds, name)
        for key in ("contrasts", "by")
        if (name := getattr(args, key))
    }
    if absent := [name for name in wanted.values() if name not in study.kept_names]:
        raise WorkbenchError(
            f"'{absent[0]}' is not in the model. To keep a feature in it, use --pin."
        )
    study = replace(
        study,
        reporting=replace(study.reporting, contrasts=wanted.get("contrasts"), by=wanted.get("by")),
    )
    if args.holdout:
        study = study.confirm()
    return result(study.compare(hc3=args.hc3 or None), source, args)
