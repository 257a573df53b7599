"""What a user of the second release can see, beyond what `observe.py` covers, as plain data.

`record_second.json` holds what these functions returned at commit 825ae57, which also wrote the files in
`studies_format_2`. Neither is ever made again.

Left out, because later releases may correct them: the estimates of cluster trials and of trials with units
outside, the difference in means of a trial with strata, take-up, the design that `power` recommends, and
all wording.
"""

import hashlib
import json
from functools import partial
from pathlib import Path

import pandas as pd

import netdesign_core as nd
from tests.release.observe import by_row, digits, flags, run, signatures

STUDIES = Path(__file__).with_name("studies_format_2")
RESULTS = STUDIES / "results.csv"
SEEDS = (0, 2**53 - 1)
PINS = {"p001": 1, "p002": 0, "p130": 1}
STRATA = {"strata": ["school"]}
COVARIATES = {"covariates": ["gender", "score"]}
WORDING = ("notes", "reason")

DESIGNS = {
    "patches": {"method": "patches"},
    "patches for the direct effect": {"method": "patches", "goal": "ate"},
    "patches for the spillover": {"method": "patches", "goal": "aie"},
    "patches three arms": {"method": "patches", "arms": 3},
    "patches shares and pins": {"method": "patches", "shares": [0.7, 0.3], "pins": PINS},
    "patches as given": {"method": "patches", "patch_size": 8, "pairing": "unpaired", "purity": 0.8},
    "patches paired": {"method": "patches", "patch_size": 5, "pairing": "paired"},
    "patches strata": {"method": "patches"} | STRATA,
    "patches strata and covariates": {"method": "patches"} | STRATA | COVARIATES,
    "complete strata": {"method": "complete"} | STRATA,
    "complete two strata three arms": {"method": "complete", "strata": ["class", "gender"], "arms": 3},
    "complete covariates": {"method": "complete"} | COVARIATES,
    "complete strata shares and pins": {"method": "complete", "shares": [0.7, 0.3], "pins": PINS} | STRATA,
    "rerandomize strata and covariates": {"method": "rerandomize"} | STRATA | COVARIATES,
    "graph clusters strata": {"method": "cluster"} | STRATA,
    "whole groups": {"method": "cluster", "clusters": "class"},
    "whole groups three arms": {"method": "cluster", "clusters": "class", "arms": 3},
    "whole groups strata and covariates": {"method": "cluster", "clusters": "class"} | STRATA | COVARIATES,
}
# A design, and the options of its analysis.
TRIALS = {
    "patches": ("patches", {}),
    "patches adjusted": ("patches strata and covariates", {"baseline": "before", "covariates": ["gender"]}),
    "patches unadjusted": ("patches strata and covariates", {"exposure": "share", "seed": 4}),
    "strata": ("complete strata", {"exposure": "count"}),
    "three arms": ("complete two strata three arms", {}),
    "covariates": ("complete covariates", COVARIATES),
    "missing codes": ("complete strata", {"outcome": "with_gaps", "missing": [-99]}),
    "hc3": ("complete covariates", {"errors": "hc3"}),
}
POWERS = {
    "patches": {"effect": 0.5, "method": "patches"},
    "conditions": {
        "points": 20,
        "base_rate": 0.3,
        "lost": 0.1,
        "baseline_correlation": 0.6,
        "likeness": "weaker",
        "method": "complete",
        "goal": "ate",
    },
}
COMMANDS = (
    "design PUPILS --out out.csv --method patches --strata school --covariates gender,score --seed 3",
    "design PUPILS --out out.csv --method patches --patch-size 6 --pairing paired --purity 0.9",
    "design PUPILS --out out.csv --method cluster --clusters class --strata school",
    "design sample:schools_synthetic --out out.csv --method patches --goal tte --shares 0.7,0.3"
    " --strata school --covariates gender,score",
    "power PUPILS --effect 0.6 --method complete --strata school --rehearse score",
    "analyze PUPILS --results STUDIES/results.csv --design complete --baseline before",
    "analyze PUPILS --results STUDIES/results.csv --strata school --covariates gender,score",
    "analyze STUDIES/planned.netdesign --results STUDIES/results.csv",
    "analyze STUDIES/finished.netdesign",
    "analyze STUDIES/finished.netdesign --exposure count --covariates gender",
    "analyze STUDIES/redrawn.netdesign",
    "analyze STUDIES/elsewhere.netdesign",
)
SAVED = ("planned", "whole_groups", "finished", "redrawn", "elsewhere")


def pupils():
    """Two schools of the synthetic sample: 240 pupils."""
    return nd.read_network(STUDIES / "pupils.graphml")


def without(value, keys):
    if isinstance(value, list):
        return [without(item, keys) for item in value]
    if isinstance(value, dict):
        return {key: without(item, keys) for key, item in value.items() if key not in keys}
    return value


def assignments(options):
    designs = [nd.optimize(pupils(), seed=seed, **options) for seed in SEEDS]
    return {
        "arms": [digits(design.arms) for design in designs],
        "columns": dict.fromkeys(designs[0].to_frame(), True),
    }


def precision(name):
    design = nd.optimize(pupils(), **DESIGNS[name])
    return {"coins": design.coins, "expected_size": design.expected_size, "variances": design.variances}


def results_of(design):
    """Outcomes by a fixed formula, so that they owe nothing to a random stream."""
    network, treated = pupils(), (design.arms > 0).astype(float)
    frame = design.to_frame()[["unit", "arm"]]
    noise = (frame.index.to_numpy() ** 2 * 37 % 101 - 50) / 6
    exposure = network.adjacency @ treated
    frame["before"] = network.attributes["score"].astype(float) + frame.index % 7
    frame["outcome"] = (frame["before"] + 4 * treated + exposure + noise).round(2)
    frame["with_gaps"] = frame["outcome"].where(frame.index % 11 > 0, -99)
    return frame


def analysed(name, options):
    design = nd.optimize(pupils(), seed=3, **DESIGNS[name])
    result = nd.analyze(pupils(), results_of(design), design=design, **options)
    tables = {"by_exposure": result.by_exposure, "effects": result.effects, "arms": result.arms}
    if "strata" not in DESIGNS[name]:
        tables["difference"] = result.difference
    return {
        key: by_row(without(table.to_dict("records"), (*WORDING, "take_up"))) for key, table in tables.items()
    } | {"errors": result.errors, "rough": result.rough, "test": result.test and result.test.p_value}


def powered(options):
    answer = nd.power(pupils(), **options)
    figures = ("power", "enough", "smallest_effect", "expected_size", "coins")
    return {name: getattr(answer, name) for name in figures} | {
        "ordinary": answer.table.loc["ordinary"].to_dict()
    }


def command(line):
    """Run in an empty folder."""
    words = line.replace("PUPILS", "STUDIES/pupils.graphml").split()
    status, printed = run(*(word.replace("STUDIES", str(STUDIES)) for word in words), "--json")
    seen = without(json.loads(printed), (*WORDING, "take_up", "recommended", "difference"))
    for key in {"effects", "arms"} & seen.keys():
        seen[key] = by_row(seen[key])
    if Path("out.csv").exists():
        seen["file"] = written_columns()
    return {"status": status, "json": seen}


def written_columns():
    frame = pd.read_csv("out.csv", dtype=str, keep_default_na=False)
    return {name: hashlib.sha256(",".join(frame[name]).encode()).hexdigest()[:16] for name in frame}


def saved_assignment(name):
    return command(f"design STUDIES/{name}.netdesign --out out.csv")


OBSERVATIONS = {
    "signatures": signatures,
    **{
        f"flags {name}": partial(flags, name)
        for name in ("inspect", "design", "simulate", "power", "analyze", "report")
    },
    **{f"assignment {name}": partial(assignments, options) for name, options in DESIGNS.items()},
    **{f"precision {name}": partial(precision, name) for name in ("patches", "complete strata")},
    **{f"analyze {name}": partial(analysed, *case) for name, case in TRIALS.items()},
    **{f"power {name}": partial(powered, options) for name, options in POWERS.items()},
    **{f"command {line}": partial(command, line) for line in COMMANDS},
    **{f"study {name}": partial(saved_assignment, name) for name in SAVED},
}
