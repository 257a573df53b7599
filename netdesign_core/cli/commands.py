"""What each command does. Each returns its JSON object, and the same as text."""

import argparse
import json
import math
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd

from netdesign_core import remote
from netdesign_core.api import Study
from netdesign_core.cli import inputs
from netdesign_core.cli.flags import given, overruled
from netdesign_core.compiled import is_compiling
from netdesign_core.design.compare import make_comparison, role
from netdesign_core.design.ranking import YOURS
from netdesign_core.effects.analysis.analyze import make_analysis
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.planning.power import make_power
from netdesign_core.effects.simulation.simulate import run_trials
from netdesign_core.errors import Caution, Question, questions_first
from netdesign_core.network.summary import describe
from netdesign_core.options import declared
from netdesign_core.runner import Runner
from netdesign_core.study.exports import EXPORTS
from netdesign_core.study.file import SUFFIX
from netdesign_core.study.settings import SETTINGS
from netdesign_core.tables.writing import write_file
from netdesign_core.text import planning, tables, trial_tables, verdicts
from netdesign_core.text.findings import all_findings

_TABLES = ("effects", "difference", "subgroups", "saturations", "compliers", "outsiders", "arms", "flow")
Output = tuple[dict[str, Any], str]


def run(arguments: argparse.Namespace) -> None:
    if "out" in arguments:
        inputs.check_output(arguments)
    notes: list[str] = []
    with _runner(getattr(arguments, "scheduler", None)) as runner:
        study = inputs.load(arguments, runner.part(0, 0), notes)
        result, text = _COMMANDS[arguments.command](study, arguments, runner)
    repeats = overruled(arguments, [*SETTINGS.values(), *declared(AnalysisOptions).values()])
    result["notes"] = questions_first([*notes, *result.get("notes", ()), *repeats])
    for question in (note for note in result["notes"] if isinstance(note, Question)):
        print(question, file=sys.stderr)
    if arguments.json:
        print(json.dumps(_without_nan(result), allow_nan=False))
    else:
        first = [note for note in result["notes"] if isinstance(note, Question | Caution)]
        lines = [
            *(f"! {note}" for note in first),
            text,
            *(f"- {note}" for note in result["notes"][len(first) :]),
        ]
        print("\n".join(lines))


def _inspect(study: Study, _arguments: argparse.Namespace, _runner: Runner) -> Output:
    summary = describe(study.network)
    return asdict(summary), verdicts.about_network(study.network.name, summary)


def _design(study: Study, arguments: argparse.Namespace, runner: Runner) -> Output:
    path, study = Path(arguments.out), inputs.with_design(study, runner)
    design, settings, suffix = study.design, study.settings, path.suffix.lower()
    assert design is not None
    if suffix in (SUFFIX, ".zip"):
        study.save(path)
    else:
        export = EXPORTS.get(suffix, EXPORTS[".csv"])
        write_file(path, export.write(design, settings.arm_names if settings.names else ()))
    result = {
        "sizes": design.sizes,
        "log_tau": design.log_tau,
        "variances": design.variances,
        "coins": design.coins,
        "expected_size": design.expected_size if arguments.json else None,  # Slow on a large network.
        "patches": design.patches and design.patches.summary,
        "method": design.plan.method,
        "goal": design.plan.goal,
        "seed": design.plan.seed,
        "labelling": design.labelling,
        "proven_best": design.proven_best,
        "notes": design.notes,
    }
    criterion = f" ln τ = {design.log_tau:.4f}." if design.network.n_edges else ""
    return result, f"{verdicts.about_design(design, settings.arm_names)}{criterion} Written to {path}."


def _simulate(study: Study, _arguments: argparse.Namespace, runner: Runner) -> Output:
    network, settings = (study.design or study).network, study.settings
    own = role(settings.plan)
    comparison = make_comparison(network, settings.plan, settings.replicates, runner.part(0, 0.6), [own])
    simulation = run_trials(network, comparison, settings.model, runner.part(0.6, 1))
    result = {"rows": simulation.table.to_dict("records"), "notes": simulation.notes}
    return (
        result,
        f"{verdicts.about_simulation(simulation, own, verdicts.goal_of(comparison))}\n\n{simulation!r}\n",
    )


def _power(study: Study, arguments: argparse.Namespace, runner: Runner) -> Output:
    network, settings, own = (
        (study.design or study).network,
        study.settings,
        study.design.rule if study.design else None,
    )
    answer = make_power(network, settings.plan, settings.power_options, runner, own)
    rows = answer.rows
    result = (
        rows.pop(YOURS)
        | rows
        | {
            "effect": answer.options.effect_in_sds,
            "estimand": answer.alternatives.estimand,
            "enough": answer.enough,
            "power_of_difference": answer.power_of_difference,
            "icc": answer.icc,
            "rehearsal": asdict(answer.rehearsals[YOURS]) if answer.rehearsals else None,
            "notes": answer.notes if arguments.json else answer.notes[:-1],  # The text has the last.
        }
    )
    sentences = planning.about_power(answer)
    return result, "\n".join(
        [*sentences, "", _as_columns(planning.power_table(answer)), "", planning.power_assumption(answer)]
    )


def _analyze(study: Study, _arguments: argparse.Namespace, runner: Runner) -> Output:
    assert study.trial is not None
    analysis = make_analysis(study.trial, runner)
    result = {
        **{name: getattr(analysis, name).to_dict("records") for name in _TABLES},
        "left_out": analysis.left_out,
        "errors": analysis.errors,
        "rough": analysis.rough,
        "test": analysis.test and asdict(analysis.test),
        "notes": analysis.notes,
    }
    further = [
        f"{title}\n{_as_columns(table)}" for title, table in trial_tables.further_tables(analysis).values()
    ]
    effects, arms = (_as_columns(make(analysis)) for make in (trial_tables.effects, trial_tables.arms))
    return result, "\n\n".join(["\n".join(all_findings(analysis)), effects, *further, arms]) + "\n"


def _as_columns(frame: pd.DataFrame) -> str:
    return str(frame.map(tables.cell).to_string(index=False))


def _report(study: Study, arguments: argparse.Namespace, runner: Runner) -> Output:
    from netdesign_core.report.document import brief_for, write_report  # Only this command needs Plotly.

    if study.trial is None:
        study = inputs.with_design(study, runner.part(0, 0.2))
    elif arguments.results:
        study.trial.results  # noqa: B018 (A wrong column is an error here, not a line in the report.)
    flags = given(arguments, SETTINGS.values())
    brief = brief_for(study, runner.part(0.2, 1), arguments.audience, arguments.with_names, flags)
    write_report(brief, arguments.out, arguments.slides)
    notes = study.design_run.notes if study.design_run else ()
    return {"notes": notes, "audience": brief.audience}, f"Report written to {arguments.out}."


_COMMANDS = {
    "inspect": _inspect,
    "design": _design,
    "simulate": _simulate,
    "power": _power,
    "analyze": _analyze,
    "report": _report,
}


def _without_nan(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_nan(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_without_nan(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


@contextmanager
def _runner(scheduler: str | None) -> Iterator[Runner]:
    def show(done: float) -> None:
        status = "Compiling, which happens only once" if is_compiling() else f"Working: {done:.0%}"
        print(f"\r{status:<40}", end="", file=sys.stderr, flush=True)

    with ExitStack() as stack:
        if on_terminal := sys.stderr.isatty():
            stack.callback(print, f"\r{'':<40}\r", end="", file=sys.stderr)
        executor = (
            stack.enter_context(remote.connect(scheduler)).get_executor(pure=False) if scheduler else None
        )
        yield Runner(executor, show if on_terminal else None)
