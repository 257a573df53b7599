"""What each command does. Each returns its JSON object, and the same as text."""

import argparse
import json
import math
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from netdesign_core.cli import inputs
from netdesign_core.compiled import is_compiling
from netdesign_core.design.compare import make_comparison, role
from netdesign_core.design.optimize import make_design
from netdesign_core.effects.analysis.analyze import make_analysis
from netdesign_core.effects.simulation.simulate import run_trials
from netdesign_core.errors import InputError
from netdesign_core.network.summary import describe
from netdesign_core.runner import Runner
from netdesign_core.study.exports import EXPORTS
from netdesign_core.study.file import SUFFIX, save_study
from netdesign_core.study.model import Study
from netdesign_core.tables import read_table
from netdesign_core.text import verdicts
from netdesign_core.text.findings import all_findings

Output = tuple[dict[str, Any], str]


def run(arguments: argparse.Namespace) -> None:
    with _runner(getattr(arguments, "scheduler", None)) as runner:
        result, text = _COMMANDS[arguments.command](arguments, runner)
    if arguments.json:
        print(json.dumps(_without_nan(result), allow_nan=False))
    else:
        encoding = sys.stdout.encoding or "utf-8"
        print(
            "\n".join([text, *(f"- {note}" for note in result["notes"])])
            .encode(encoding, "replace")
            .decode(encoding)
        )


def _inspect(arguments: argparse.Namespace, _: Runner) -> Output:
    _origin, network, *_rest = inputs.load(arguments)
    summary = describe(network)
    return asdict(summary) | {"notes": network.notes}, verdicts.about_network(network.name, summary)


def _study(arguments: argparse.Namespace, runner: Runner) -> Study:
    origin, network, settings, saved = inputs.load(arguments)
    if saved and saved.design.is_for(network, settings.plan):
        return replace(saved, settings=settings, design=replace(saved.design, network=network))
    return Study(origin, settings, make_design(network, settings.plan, runner))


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
    _, network, settings, _ = inputs.load(arguments)
    own = role(settings.plan)
    comparison = make_comparison(network, settings.plan, settings.replicates, runner.part(0, 0.6), [own])
    simulation = run_trials(network, comparison, settings.model, runner.part(0.6, 1))
    result = {"rows": simulation.table.to_dict("records"), "notes": network.notes + simulation.notes}
    return (
        result,
        f"{verdicts.about_simulation(simulation, own, verdicts.goal_of(comparison))}\n\n{simulation!r}\n",
    )


def _analyze(arguments: argparse.Namespace, _: Runner) -> Output:
    _origin, network, *_rest = inputs.load(arguments)
    analysis = make_analysis(network, read_table(arguments.results), inputs.choices(arguments))

    result = {
        "effects": analysis.effects.to_dict("records"),
        "difference": analysis.difference.to_dict("records"),
        "test": analysis.test and asdict(analysis.test),
        "notes": network.notes + analysis.notes,
    }
    return result, "\n".join([*all_findings(analysis), "", repr(analysis), ""])


def _report(arguments: argparse.Namespace, runner: Runner) -> Output:
    from netdesign_core.report.document import make_report  # Only this command needs Plotly.

    path, study = inputs.output_path(arguments), _study(arguments, runner.part(0, 0.2))
    if arguments.results:
        table, choices = read_table(arguments.results), inputs.choices(arguments)
        make_analysis(
            study.design.network, table, choices
        )  # A wrong column is an error here, not a line in the report.
        study = replace(study, results=table, choices=choices, simulated=False)
    _write(path, make_report(study, runner.part(0.2, 1), not arguments.no_names).encode())
    return {"notes": study.design.network.notes + study.design.notes}, f"Report written to {path}."


_COMMANDS = {
    "inspect": _inspect,
    "design": _design,
    "simulate": _simulate,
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
            stack.enter_context(_dask_client(scheduler)).get_executor(pure=False) if scheduler else None
        )
        yield Runner(executor, show if on_terminal else None)


def _dask_client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs Dask. In the netdesign folder, run: pip install ".[dask]"'
        ) from None
    try:
        return Client(address, timeout=10)
    except (OSError, ValueError):
        raise InputError(
            f"No Dask scheduler answers at {address}. Check the address, and that it is running."
        ) from None
