import re
from pathlib import Path

import numpy as np
import pytest

from netdesign_core import seeds

PACKAGE = Path(seeds.__file__).parent
DRAWING = [*(PACKAGE / "design").rglob("*.py"), PACKAGE / "network" / "communities.py"]
METHODS = sorted(
    {name for path in DRAWING for name in re.findall(r"\brng\.(\w+)\(", path.read_text("utf-8"))}
)


def test_this_numpy_gives_the_known_answers():
    assert seeds.stream_warning() is None


@pytest.mark.parametrize("name", METHODS)
def test_a_change_in_any_method_that_designs_use_is_noticed(name, monkeypatch):
    def changed(self, *args, **options):
        self.bit_generator.advance(1)
        return getattr(np.random.Generator, name)(self, *args, **options)

    later_generator = type("Generator", (np.random.Generator,), {name: changed})
    monkeypatch.setattr(np.random, "default_rng", lambda seed: later_generator(np.random.PCG64(seed)))
    assert f"NumPy {np.__version__} draws other random numbers" in seeds.stream_warning.__wrapped__()
