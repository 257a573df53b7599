"""What a user of the first release can see, as plain data.

`record.json` holds what these functions returned at commit 41b22d7. It is never recorded again.
"""

import contextlib
import hashlib
import inspect
import io
import json
import math
import re
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import netdesign_core as nd
from netdesign_core.cli import main
from netdesign_core.study.address import from_address, to_address

STUDIES = Path(__file__).with_name("studies")
SEEDS = (0, 1, 2**53 - 1)
PINS = {"1": 1, "2": 0, "33": 1}
QUICK = {"effort": 0.02, "restarts": 4}
RANDOMISED = ("bernoulli", "complete", "cluster", "rerandomize")
# Later releases may correct these, so they are recorded apart, as what HC3 gives.
UNCERTAINTY = ("se", "low", "high", "reason", "coverage", "p_value")

DESIGNS = {
    **{
        f"{method} {name}": ("karate", {"method": method} | QUICK | options)
        for method in ("exchange", "anneal", *RANDOMISED)
        for name, options in {
            "plain": {},
            "three arms": {"arms": 3},
            "shares and pins": {"shares": [0.7, 0.3], "pins": PINS},
        }.items()
    },
    **{
        f"{method} {name}": (network, {"method": method} | QUICK)
        for method in ("exchange", "anneal", *RANDOMISED)
        for name, network in (
            ("weights", "weighted"),
            ("directions", "directed"),
            ("blocks", "blocks_balanced"),
        )
    },
    "default": ("blocks_balanced", {}),
    "default tte": ("geometric", {"goal": "tte"}),
    "anneal ate": ("karate", {"goal": "ate"} | QUICK),
    "anneal aie three arms": ("karate", {"goal": "aie", "arms": 3} | QUICK),
    "anneal tte directions": ("directed", {"goal": "tte"} | QUICK),
    "exchange tte": ("karate", {"goal": "tte", "method": "exchange", "balance": 0}),
    "exchange theta": ("karate", {"theta": 0.01}),
    "exchange single pass": ("geometric", {"single_pass": True}),
    "exact": ("florentine", {"method": "exact"}),
    "cluster modularity": ("geometric", {"method": "cluster", "clusters": "modularity"}),
    "cluster modularity shares": (
        "geometric",
        {"method": "cluster", "clusters": "modularity", "shares": [0.7, 0.3]},
    ),
    "rerandomize strict": ("geometric", {"method": "rerandomize", "acceptance": 0.01}),
    "ignored options": ("karate", {"method": "complete", "goal": "aie", "balance": 0.1, "acceptance": 0.5}),
}

LINKS = {
    "empty": {},
    "aimed": {"network": "karate", "goal": "tte", "effort": "0.02", "seed": "7", "balance": "0"},
    "arms": {"network": "florentine", "arms": "3", "names": '["None","A, b","É"]', "direct": "5,2"},
    "pins": {"network": "karate", "method": "complete", "shares": "0.8,0.2", "pins": '[["1",1]]'},
    "generated": {"network": "generate:geometric:n=60:radius=0.25:seed=3", "single_pass": "true"},
    "weights": {"network": "les_miserables", "weights": "true", "balance": "none", "shape": "share"},
    "cluster": {"method": "cluster", "clusters": "modularity", "replicates": "30", "baseline": "2.5"},
}


def network(name):
    if name == "weighted":
        return nd.read_network(nd.load_sample("les_miserables"), weights=True)
    if name == "directed":
        return nd.read_network(STUDIES / "arrows.csv", direction="names")
    return nd.load_sample(name)


def digits(arms):
    return "".join(map(str, arms))


def columns(frame, leave_out=()):
    return {str(name): values.tolist() for name, values in frame.items() if name not in leave_out}


def assignments(name, options):
    return [digits(nd.optimize(network(name), seed=seed, **options).arms) for seed in SEEDS]


def signatures():
    return {
        name: {
            parameter.name: [parameter.kind.name, repr(parameter.default)]
            + [place] * (parameter.kind.name.startswith("POSITIONAL"))
            for place, parameter in enumerate(inspect.signature(getattr(nd, name)).parameters.values())
        }
        for name in nd.__all__
        if name != "InputError"
    }


def describe_network(made):
    return {
        "units": made.units.tolist()[:5],
        "size": [made.n_units, made.n_edges, made.adjacency.nnz],
        "attributes": columns(made.attributes.head(5)),
        "fingerprint": made.fingerprint,
    }


def describe_design(**options):
    design = nd.optimize(network("karate"), **options)
    return {
        "sizes": design.sizes,
        "log_tau": design.log_tau,
        "tau": nd.tau(network("karate"), design.arms),
        "variances": design.variances,
        "effective_size": [design.effective_size(), design.effective_size("ate")],
        "fitted_theta": design.fitted_theta,
        "traces": [trace[-1] for trace in design.traces],
        "labelling": list(design.labelling),
        "edges_between_arms": columns(design.edges_between_arms()),
        "frame": columns(design.to_frame()),
    }


def compared(**options):
    table = nd.compare(network("karate"), replicates=6, **QUICK | options).table
    return {name: row.to_dict() for name, row in table.iterrows()}


def by_row(rows):
    keys = ("design", "estimator", "exposure", "estimand", "arm")
    return {" ".join(str(row[key]) for key in keys if key in row): row for row in rows}


def simulated(**options):
    table = nd.simulate(network("karate"), replicates=6, **QUICK | options).table
    return by_row(table.drop(columns="coverage").to_dict("records"))


def analysis(**options):
    return nd.analyze(network("geometric"), STUDIES / "trial.csv", **options)


def analysed(**options):
    result = analysis(**options)
    tables = {"effects": result.effects, "by_exposure": result.by_exposure, "difference": result.difference}
    return {
        name: by_row(blanked(table.to_dict("records"))) for name, table in tables.items()
    } | {"has_test": result.test is not None}  # fmt: skip


def blanked(value):
    """Keeps the keys of what may be corrected, and drops their values."""
    if isinstance(value, list):
        return [blanked(item) for item in value]
    if not isinstance(value, dict):
        return value
    return {key: ... if key in (*UNCERTAINTY, "notes") else blanked(item) for key, item in value.items()}


def run(*words):
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(io.StringIO()):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
    return status, printed.getvalue()


def flags(*command):
    return dict.fromkeys(
        sorted(set(re.findall(r"--[a-z][a-z-]*[a-z](?=[\]\s,])", run(*command, "--help")[1]))), True
    )


def command(line):
    """Run in an empty folder."""
    status, printed = run(*(word.replace("STUDIES", str(STUDIES)) for word in line.split()), "--json")
    seen = {"status": status}
    if not status:
        seen["json"] = blanked(json.loads(printed))
        if "rows" in seen["json"]:
            seen["json"]["rows"] = by_row(seen["json"]["rows"])
    if Path("out.csv").exists():
        seen["file"] = hashlib.sha256(Path("out.csv").read_bytes()).hexdigest()
    return seen


def link(query):
    origin, settings = from_address(query)
    made = origin.build().using(weights=settings.weights, direction=settings.direction)
    return {
        "address": to_address(origin, settings),
        "names": list(settings.arm_names),
        "arms": digits(nd.optimize(made, **settings.design_options).arms),
    }


def study(name):
    """It opens, and is the same again after being saved by this release."""
    run("design", STUDIES / f"{name}.netdesign", "--out", "again.netdesign")
    seen = {}
    for key, path in (("saved", STUDIES / f"{name}.netdesign"), ("saved again", "again.netdesign")):
        result = json.loads(run("design", path, "--out", "out.csv", "--json")[1])
        frame = pd.read_csv("out.csv", dtype=str, keep_default_na=False)
        seen[key] = {"json": blanked(result), "file": {name: ",".join(frame[name]) for name in frame}}
    return seen


def results_in_report(name, estimates):
    run("design", STUDIES / f"{name}.netdesign", "--out", "again.netdesign")
    run("report", "again.netdesign", "--out", "report.html")
    shown = re.sub(r"<script.*?</script>", "", Path("report.html").read_text("utf-8"), flags=re.DOTALL)
    return {estimate: estimate in shown for estimate in estimates}


ANALYSES = {
    "plain": {},
    "baseline": {"baseline": "before", "exposure": "count"},
    "three arms": {"arm": "group", "control": "b", "exposure": "share"},
    "yes or no": {"outcome": "passed", "design": "complete", "seed": 3},
}
COMMANDS = (
    "inspect sample:karate",
    "inspect generate:preferential:n=40:links=2:seed=1",
    "inspect STUDIES/arrows.csv --form edges --header --separator comma"
    " --encoding utf-8 --source from --target to",
    "inspect STUDIES/arrows.csv --weight none --keep-incomplete --merge-similar",
    "inspect missing.csv",
    "design sample:karate --out out.csv",
    "design sample:karate --out out.csv --arms 3 --names x,y,z --restarts 3"
    " --seed 5 --single-pass --theta 0.01",
    "design sample:karate --out out.csv --goal tte --effort 0.02 --balance 0.2 --shares 0.6,0.4",
    "design sample:karate --out out.csv --method rerandomize --acceptance 0.3 --pin STUDIES/pins.csv",
    "design sample:geometric --out out.csv --method cluster --clusters modularity",
    "design STUDIES/arrows.csv --out out.csv --weights --direction reaches --balance none",
    *(f"design sample:karate --out out.{suffix}" for suffix in ("xlsx", "graphml", "gexf", "netdesign")),
    "design sample:karate --out out.csv --arms 11",
    "simulate sample:karate --replicates 5 --direct 2 --spillover 1 --noise-variance 2 --shape share",
    "simulate sample:karate --replicates 5 --method complete --arms 3 --direct 5,2"
    " --baseline-mean 3 --noise-mean 1"
    " --baseline-variance 1 --direct-variance 0 --spillover-variance 1 --similarity 0.5",
    "analyze sample:geometric --results STUDIES/trial.csv --unit unit --arm arm --outcome outcome",
    "analyze sample:geometric --results STUDIES/trial.csv --baseline before"
    " --exposure count --design bernoulli",
    "analyze sample:geometric --results STUDIES/trial.csv --arm group --control c"
    " --design anneal --acceptance 0.2",
    "report sample:karate --out out.html --replicates 4 --effort 0.01 --no-names",
)

OBSERVATIONS = {
    "signatures": signatures,
    **{
        f"flags {' '.join(words)}": partial(flags, *words)
        for words in [(), ("inspect",), ("design",), ("simulate",), ("analyze",), ("report",)]
    },
    **{f"assignment {name}": partial(assignments, *case) for name, case in DESIGNS.items()},
    **{
        f"network {name}": lambda name=name: describe_network(network(name))
        for name in ("karate", "weighted", "directed")
    },
    "network generated": lambda: describe_network(nd.generate("erdos_renyi", n=50, p=0.1, seed=4)),
    "design published": describe_design,
    "design cluster": partial(describe_design, method="cluster", arms=3, seed=2),
    "compare": compared,
    "compare constrained": partial(compared, goal="aie", shares=[0.7, 0.3], pins=PINS, seed=1),
    "simulate": simulated,
    "simulate others": partial(
        simulated, designs=["aimed", "cluster"], model=nd.OutcomeModel(2, shape="threshold")
    ),
    **{f"analyze {name}": partial(analysed, **options) for name, options in ANALYSES.items()},
    **{f"command {line}": partial(command, line) for line in COMMANDS},
    **{f"link {name}": partial(link, query) for name, query in LINKS.items()},
    **{f"study {name}": partial(study, name) for name in ("results", "weights", "pins", "three_arms")},
    "study results reported": partial(results_in_report, "results", ("9.20", "2.06", "7.14")),
}


def plain(value):
    """As JSON holds it. An ellipsis stands for any value."""
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    return "..." if value is ... else value
