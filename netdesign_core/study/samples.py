"""A sample's finished trial, as a study."""

from netdesign_core.design.optimize import make_design
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.analysis.trial import Trial
from netdesign_core.errors import check_choice
from netdesign_core.network.samples import SAMPLES, shared_sample
from netdesign_core.resources import SAMPLE_FOLDER
from netdesign_core.runner import Runner
from netdesign_core.study.model import StudyRecord
from netdesign_core.study.origin import Origin
from netdesign_core.study.settings import Settings
from netdesign_core.tables import read_table

WITH_TRIALS = {key: sample.trial for key, sample in SAMPLES.items() if sample.trial}


def sample_study(key: str, runner: Runner) -> StudyRecord:
    """Returns the sample with its design and its invented results."""
    check_choice("The sample with a finished trial", key, WITH_TRIALS)
    network, settings = shared_sample(key), Settings(**WITH_TRIALS[key])
    design = make_design(network, settings.plan, runner)
    results = read_table(SAMPLE_FOLDER / f"{key}_results.csv")
    trial = Trial(network, results, AnalysisOptions(), design, simulated=True)
    return StudyRecord(design, network=network, origin=Origin("sample", key), settings=settings, trial=trial)
