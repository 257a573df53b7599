import io
import json
import shlex
import zipfile
from dataclasses import fields, replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from netdesign_core import InputError, OutcomeModel, Study, read_network
from netdesign_core.cli import main
from netdesign_core.design.optimize import make_design
from netdesign_core.effects.analysis.analyze import make_analysis
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.analysis.trial import Trial, simulated_trial
from netdesign_core.effects.planning.options import PowerOptions
from netdesign_core.runner import Runner
from netdesign_core.study.address import from_address, to_address
from netdesign_core.study.code import STUDY_FILE, command_lines, python_code
from netdesign_core.study.file import FORMAT_VERSION, open_study, save_study
from netdesign_core.study.origin import Origin
from netdesign_core.study.settings import Settings
from netdesign_core.tables import read_table
from tests.graphs import random_network

SAVED = Path(__file__).parent / "saved"
TUNED = Settings().changed(
    goal="aie",
    arms=3,
    seed=9,
    effort=0.05,
    shares=(0.5, 0.25, 0.25),
    pins=(("3", 2),),
    names=("a,b", "", "c&d"),
    direct=(-1.0, 2.5),
    baseline=3.0,
    shape="share",
    replicates=4,
    restarts=3,
    theta=-1e-05,
    points=5,
    base_rate=0.3,
)


def test_everything_saved_comes_back():
    network, _, _ = random_network(1, 30, weights=True, direction="reaches")
    chosen = TUNED.changed(pins=(("u3", 2),), weights=True, direction="reaches")
    design = make_design(network, chosen.plan, Runner())
    trial = simulated_trial(design, chosen.model, chosen.arm_names)
    study = Study(
        design,
        network=network,
        origin=Origin("file", "a.csv", (("header", False),)),
        settings=chosen,
        trial=trial,
    )
    back = open_study(save_study(study), "a")
    assert (back.origin, back.settings, back.trial.options) == (study.origin, chosen, trial.options)
    assert back.trial.simulated and back.trial.design is back.design
    assert (back.design.arms.tolist(), back.design.labelling) == (design.arms.tolist(), design.labelling)
    assert np.array_equal(back.design.network.weights, network.weights)
    assert back.design.network.fingerprint == network.fingerprint
    assert back.trial.table.frame.to_dict() == trial.table.frame.to_dict()


@pytest.mark.parametrize("made_here", [True, False])
def test_results_keep_their_own_design_when_the_study_moves_on(made_here):
    network, chosen = GENERATED.build(), Settings(method="complete", seed=2)
    first, second = (make_design(network, each.plan, Runner()) for each in (Settings(), chosen))
    trial = replace(simulated_trial(first, chosen.model, ()), design=first if made_here else None)
    back = open_study(
        save_study(Study(second, network=network, origin=GENERATED, settings=chosen, trial=trial)), "a"
    )
    assert back.design.arms.tolist() == second.arms.tolist()
    kept = back.trial.design and (back.trial.design.plan, back.trial.design.arms.tolist())
    assert kept == ((first.plan, first.arms.tolist()) if made_here else None)


def test_there_is_a_saved_file_of_every_format_version():
    assert sorted(path.stem for path in SAVED.iterdir()) == [
        f"version_{n + 1}" for n in range(FORMAT_VERSION)
    ]


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_file_of_each_version_opens_whole_with_an_assignment_that_no_search_made(version):
    study = open_study((SAVED / f"version_{version}.netdesign").read_bytes(), "old")
    frame = study.design.to_frame(study.settings.arm_names)
    assert frame["arm"].tolist() == [0, 1, 1, 0, 0, 1, 1, 1, 0, 0, 0, 1]
    assert frame.iloc[1].tolist() == ["=Zoë", 1, "Coaching", "21"]
    assert (study.settings.seed, study.settings.model.direct, study.settings.pins) == (7, 2.0, (("007", 0),))
    assert study.design.network.weights.sum() == 21
    effects = make_analysis(study.trial).effects
    assert effects["estimate"].tolist() == pytest.approx([3, 3, 0], abs=1e-9)


def rewritten(member, change):
    buffer = io.BytesIO()
    with zipfile.ZipFile(SAVED / "version_1.netdesign") as old, zipfile.ZipFile(buffer, "w") as new:
        for name in old.namelist():
            new.writestr(
                name, json.dumps(json.loads(old.read(name)) | change) if name == member else old.read(name)
            )
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("member", "change", "cause"),
    [
        ("study.json", {"version": 99}, "newer"),
        ("study.json", {"format": "other"}, "damaged"),
        ("results.json", {"choices": {"unheard_of": 1}}, "newer"),
        ("units.json", {"arms": [0, 1]}, "each of the 12 units"),
        ("units.json", {"ids": ["same"] * 12}, "damaged"),
    ],
)
def test_a_newer_or_inconsistent_file_is_refused(member, change, cause):
    with pytest.raises(InputError, match=cause):
        open_study(rewritten(member, change), "old")


@settings(max_examples=300)
@given(st.integers(0, 10**6), st.integers(1, 255))
def test_a_damaged_byte_is_refused_or_harmless(place, flip):
    whole = (SAVED / "version_1.netdesign").read_bytes()
    expected, damaged = save_study(open_study(whole, "old")), bytearray(whole)
    damaged[place % len(whole)] ^= flip
    try:
        study = open_study(bytes(damaged), "old")
    except InputError:
        return
    assert save_study(study) == expected


GENERATED = Origin(
    "generate", "blocks", (("sizes", (20, 15)), ("within", 0.4), ("between", 0.02), ("seed", 3))
)


@pytest.mark.parametrize(
    "chosen", [Settings(), TUNED, Settings(balance=None, method="anneal", single_pass=True)]
)
@pytest.mark.parametrize("origin", [Origin(), Origin("sample", "karate"), GENERATED])
def test_an_address_brings_back_the_settings(origin, chosen):
    assert from_address(to_address(origin, chosen) | {"utm_source": "mail"}) == (origin, chosen)


@settings(max_examples=400)
@given(
    st.sampled_from(
        ["network", *(item.name for kind in (Settings, OutcomeModel, PowerOptions) for item in fields(kind))]
    ),
    st.text()
    | st.sampled_from(
        [
            "nan",
            "-1",
            "1e999",
            "2.5",
            "[1]",
            '[["a",[1]]]',
            "{}",
            "null",
            "generate:blocks:family=1",
            "file:x",
            "9" * 400,
        ]
    ),
)
def test_any_value_in_an_address_is_used_or_refused_with_our_error(name, text):
    try:
        origin, chosen = from_address({"direct": "1,2", "arms": "3", name: text})
        network = origin.build()
    except InputError:
        return
    assert network.n_edges and 2 <= chosen.plan.arms <= 10


@pytest.mark.parametrize(
    "origin",
    [
        GENERATED,
        Origin("sample", "karate", (), "units.csv"),
        Origin("file", "it's.txt", (("header", False),), "units.csv"),
    ],
)
def test_the_shown_code_gives_the_same_assignment(origin, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("it's.txt").write_text("".join(f"{i} {(i * 7 + step) % 30}\n" for i in range(30) for step in (1, 4)))
    Path("units.csv").write_text("id,age\n3,20\n4,21\n77,30\n")
    Path("pins.csv").write_text("unit,arm\n3,2\n")
    source = read_network("it's.txt", header=False) if origin.kind == "file" else origin.build()
    network = read_network(source, units=origin.units_file)
    expected = make_design(network, TUNED.plan, Runner()).to_frame()
    expected.assign(y=range(len(expected))).to_csv("trial.csv", index=False)
    results = Trial(network, read_table("trial.csv"), AnalysisOptions(outcome="y", exposure="count"))
    Study(None, network=network, origin=origin, settings=TUNED, trial=results).save(STUDY_FILE)

    exec(python_code(origin, TUNED, results), {})
    assert pd.read_csv("assignment.csv")["arm"].tolist() == expected["arm"].tolist()
    Path("assignment.csv").unlink()
    assert [main(shlex.split(line)[1:]) for line in command_lines(origin, TUNED, results).splitlines()] == [
        0,
        0,
        0,
        0,
    ]
    assert pd.read_csv("assignment.csv")["arm"].tolist() == expected["arm"].tolist()
