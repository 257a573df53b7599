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
from netdesign_core.cli import inputs
from netdesign_core.cli.flags import overruled
from netdesign_core.compiled import is_compiling
from netdesign_core.design.compare import make_comparison, role
from netdesign_core.design.optimize import make_design
from netdesign_core.design.ranking import YOURS
from netdesign_core.effects.analysis.analyze import make_analysis
from netdesign_core.effects.analysis.inputs.results import match_results
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.planning.power import make_power
from netdesign_core.effects.simulation.simulate import run_trials
from netdesign_core.errors import Caution, InputError, Question, questions_first
from netdesign_core.network.summary import describe
from netdesign_core.options import declared
from netdesign_core.runner import Runner
from netdesign_core.study.exports import EXPORTS
from netdesign_core.study.file import SUFFIX, save_study
from netdesign_core.study.model import Study
from netdesign_core.study.settings import SETTINGS
from netdesign_core.text import planning, tables, verdicts
from netdesign_core.text.findings import all_findings

Output = tuple[dict[str, Any], str]


def run(arguments: argparse.Namespace) -> None:
    with _runner(getattr(arguments, "scheduler", None)) as runner:
        result, text = _COMMANDS[arguments.command](arguments, runner)
    repeats = overruled(arguments, [*SETTINGS.values(), *declared(AnalysisOptions).values()])
    result["notes"] = questions_first([*result["notes"], *repeats])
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


def _inspect(arguments: argparse.Namespace, _: Runner) -> Output:
    network = inputs.load(arguments).network
    summary = describe(network)
    return asdict(summary) | {"notes": network.notes}, verdicts.about_network(network.name, summary)


def _study(arguments: argparse.Namespace, runner: Runner) -> Study:
    loaded = inputs.load(arguments)
    network, plan, saved = loaded.network, loaded.settings.plan, loaded.saved
    if saved and saved.design.is_for(network, plan):
        design = saved.design.standing_for(network, plan)
    else:
        design = make_design(network, plan, runner)
    trial = inputs.trial(arguments, loaded, saved.design if saved else design)
    return Study(loaded.origin, loaded.settings, design, trial)


def _design(arguments: argparse.Namespace, runner: Runner) -> Output:
    path, study = inputs.output_path(arguments), _study(arguments, runner)
    design, settings, suffix = study.design, study.settings, path.suffix.lower()
    export = EXPORTS.get(suffix, EXPORTS[".csv"])
    _write(
        path,
        (
            save_study(study)
            if suffix == SUFFIX
            else export.write(design, settings.arm_names if settings.names else ())
        ),
    )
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
        "notes": design.network.notes + design.notes,
    }
    return (
        result,
        (
            f"{verdicts.about_design(design, settings.arm_names)} ln τ = {design.log_tau:.4f}. Written to"
            f" {path}."
        ),
    )


def _simulate(arguments: argparse.Namespace, runner: Runner) -> Output:
    loaded = inputs.load(arguments)
    network, settings = loaded.network, loaded.settings
    own = role(settings.plan)
    comparison = make_comparison(network, settings.plan, settings.replicates, runner.part(0, 0.6), [own])
    simulation = run_trials(network, comparison, settings.model, runner.part(0.6, 1))
    result = {"rows": simulation.table.to_dict("records"), "notes": network.notes + simulation.notes}
    return (
        result,
        f"{verdicts.about_simulation(simulation, own, verdicts.goal_of(comparison))}\n\n{simulation!r}\n",
    )


def _power(arguments: argparse.Namespace, runner: Runner) -> Output:
    loaded = inputs.load(arguments)
    network, settings, saved = loaded.network, loaded.settings, loaded.saved
    own = saved.design.rule if saved and saved.design.is_for(network, settings.plan) else None
    answer = make_power(network, settings.plan, settings.power_options, runner, own)
    rows = answer.table.to_dict("index")
    result = (
        rows.pop(YOURS)
        | rows
        | {
            "effect": answer.options.effect_in_sds,
            "estimand": answer.alternatives.estimand,
            "enough": answer.enough,
            "rehearsal": asdict(answer.rehearsals[YOURS]) if answer.rehearsals else None,
            "notes": network.notes + answer.notes,
        }
    )
    sentences = [
        planning.power_answer(answer),
        *planning.power_details(answer),
        *planning.about_placebo_check(answer),
    ]
    return result, "\n".join(
        [*sentences, "", _as_columns(planning.power_table(answer)), "", planning.power_assumption(answer)]
    )


def _analyze(arguments: argparse.Namespace, runner: Runner) -> Output:
    loaded = inputs.load(arguments)
    trial = inputs.trial(arguments, loaded, loaded.saved.design if loaded.saved else None)
    if trial is None:
        raise InputError("Name the table of results with --results, or give a saved study that holds one.")
    analysis = make_analysis(trial, runner)
    result = {
        "effects": analysis.effects.to_dict("records"),
        "difference": analysis.difference.to_dict("records"),
        "arms": analysis.arms.to_dict("records"),
        "errors": analysis.errors,
        "rough": analysis.rough,
        "test": analysis.test and asdict(analysis.test),
        "notes": loaded.network.notes + analysis.notes,
    }
    return result, "\n".join(
        [
            *all_findings(analysis),
            "",
            _as_columns(tables.effects(analysis)),
            "",
            _as_columns(tables.arms(analysis)),
            "",
        ]
    )


def _as_columns(frame: pd.DataFrame) -> str:
    return str(frame.map(tables.cell).to_string(index=False))


def _report(arguments: argparse.Namespace, runner: Runner) -> Output:
    from netdesign_core.report.document import make_report  # Only this command needs Plotly.

    path, study = inputs.output_path(arguments), _study(arguments, runner.part(0, 0.2))
    if arguments.results and study.trial:
        # A wrong column is an error here, not a line in the report.
        match_results(study.trial.network, study.trial.table, study.trial.options)
    _write(path, make_report(study, runner.part(0.2, 1), not arguments.no_names).encode())
    return {"notes": study.design.network.notes + study.design.notes}, f"Report written to {path}."


_COMMANDS = {
    "inspect": _inspect,
    "design": _design,
    "simulate": _simulate,
    "power": _power,
    "analyze": _analyze,
    "report": _report,
}


def _write(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror}. Close it if it is open, or choose another place."
        ) from None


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
