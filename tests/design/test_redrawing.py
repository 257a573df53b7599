import numpy as np
import pytest

from netdesign_core import load_sample, optimize
from netdesign_core.design.methods import METHODS

PINS = {"Medici": 1, "Strozzi": 1, "Pazzi": 0}


@pytest.mark.parametrize("method", METHODS)
def test_every_design_redraws_itself_with_its_pins_and_from_one_seed(method):
    network = load_sample("florentine")
    design = optimize(network, method=method, pins=PINS, effort=0.01)
    draws = design.redraw(20, seed=1)
    assert (draws[:, network.units.get_indexer(list(PINS))] == list(PINS.values())).all()
    assert np.array_equal(draws, design.redraw(20, seed=1))
    assert METHODS[method].searches or not np.array_equal(draws, design.redraw(20, seed=2))


@pytest.mark.parametrize("method", ["complete", "bernoulli", "rerandomize", "cluster", "exchange"])
@pytest.mark.parametrize("options", [{}, {"shares": [0.6, 0.4], "pins": PINS}, {"arms": 3}])
def test_a_units_chance_is_how_often_fresh_seeds_give_it_the_arm(method, options):
    network = load_sample("florentine" if "pins" in options else "karate")
    options = options | {"method": method, "restarts": 2, "acceptance": 0.5}
    arms = np.array([optimize(network, seed=seed, **options).arms for seed in range(300)])
    chances = optimize(network, **options).chances
    assert chances == pytest.approx(
        np.array([(arms == arm).mean(axis=0) for arm in range(len(chances))]), abs=0.125
    )
    assert chances.sum(axis=0) == pytest.approx(1)
