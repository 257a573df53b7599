"""The command line's options. One that is not given is None, and takes its default from the library."""

import argparse
from typing import NoReturn

from netdesign_core.cli.dashboard import add_dashboard_flags
from netdesign_core.cli.flags import add_flags
from netdesign_core.cli.reading_flags import add_reading_flags
from netdesign_core.design.plan import DesignOptions
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.outcomes import OutcomeModel
from netdesign_core.effects.planning.options import PowerOptions
from netdesign_core.errors import InputError
from netdesign_core.options import declared
from netdesign_core.report.audiences import AUDIENCES
from netdesign_core.resources import version
from netdesign_core.study.settings import SETTINGS


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{self.prog}: {message}. See {self.prog} --help.")


def build_parser() -> argparse.ArgumentParser:
    # No abbreviations: each would be a promise that a later option could break.
    parser = _Parser(
        prog="netdesign",
        description="Design and analyse experiments on networks. With no command, opens the dashboard.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"netdesign {version()}")
    add_dashboard_flags(parser)
    commands = parser.add_subparsers(dest="command")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        own = commands.add_parser(
            name, help=summary, description=summary.capitalize() + ".", allow_abbrev=False
        )
        own.add_argument(
            "file", metavar="FILE", help="a network file, a saved study, sample:NAME or generate:FAMILY:n=100"
        )
        own.add_argument("--json", action="store_true", help="print one JSON object and nothing else")
        _reading(own)
        return own

    command("inspect", "show how a file is read")
    design = command("design", "assign each unit to an arm")
    design.add_argument(
        "--out",
        required=True,
        metavar="CSV",
        help="or a name ending in .xlsx, .graphml, .gexf, .netdesign, or .zip for the study, workbook and"
        " report",
    )
    _design(design)
    add_flags(design.add_argument_group("the analysis plan"), [SETTINGS["outcome"], SETTINGS["exposure"]])
    simulate = command("simulate", "measure the estimators' bias and error under a design")
    _design(simulate)
    _model(simulate)
    power = command("power", "estimate the power and the minimum detectable effect")
    _design(power)
    _question(power)
    analyze = command("analyze", "estimate the effects of a finished trial")
    _analysis(analyze)
    report = command("report", "write a report or slides as one HTML file")
    report.add_argument(
        "--out", required=True, metavar="HTML", help="or a name ending in .xlsx, for the tables"
    )
    report.add_argument(
        "--audience",
        choices=list(AUDIENCES),
        help="by default a board if there are results, a class for a search for τ, and otherwise a funder",
    )
    report.add_argument("--slides", action="store_true", help="write the slides in place of the report")
    names = report.add_mutually_exclusive_group()
    names.add_argument("--with-names", action="store_true", help="put the units' ids and attributes in")
    names.add_argument("--no-names", action="store_true", help="leave them out, which is the default")
    _design(report)
    _model(report)
    _question(report)
    _analysis(report)
    return parser


def _reading(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the network (each choice is guessed if not given)")
    add_reading_flags(group)
    add_flags(group, [SETTINGS["weights"], SETTINGS["direction"]])


def _design(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the design")
    add_flags(group, [*declared(DesignOptions).values(), SETTINGS["names"]])
    group.add_argument(
        "--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler (needs the dask extra)."
    )


def _model(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the simulated trials")
    add_flags(group, [SETTINGS["replicates"], *declared(OutcomeModel).values()])


def _question(parser: argparse.ArgumentParser) -> None:
    add_flags(parser.add_argument_group("the effect to detect"), declared(PowerOptions).values())


def _analysis(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the trial's results")
    group.add_argument(
        "--results", metavar="CSV", help="A table with one row for each unit. A saved study may hold one."
    )
    add_flags(group, declared(AnalysisOptions).values())
