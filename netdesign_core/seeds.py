"""One seed, many independent streams."""

import zlib
from functools import cache

import numpy as np

MAX_SEED = 2**53 - 1  # The largest whole number that survives a browser and a JSON file.
_KNOWN_CHECKSUM = 1461542192  # Of `_sample_draws`, with NumPy 2.2 to 2.5.


def stream(seed: int, *labels: str | int) -> np.random.Generator:
    """The generator for one piece of work. It depends on the labels alone, not on who runs it or when."""
    key = [zlib.crc32(label.encode()) if isinstance(label, str) else label for label in labels]
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))


def child_seed(seed: int, *labels: str | int) -> int:
    return int(stream(seed, *labels).integers(MAX_SEED))


@cache
def stream_warning() -> str | None:
    """Returns a warning if this NumPy draws other numbers from a seed than earlier versions did.

    NumPy reserves the right to change what the methods of a `Generator` return.
    """
    # Rounded, because a normal deviate's last digit may depend on the system's logarithm.
    draws = np.concatenate(_sample_draws(stream(MAX_SEED, "known answers", 1)), axis=None).round(6)
    if zlib.crc32(draws.astype("<f8").tobytes()) == _KNOWN_CHECKSUM:
        return None
    return (
        f"NumPy {np.__version__} draws other random numbers from a seed than earlier versions did. This"
        " assignment is valid, but the same seed may give another one elsewhere. Save the study to keep it,"
        ' or reproduce an earlier one after running: pip install "numpy<2.6"'
    )


def _sample_draws(rng: np.random.Generator) -> list[np.ndarray]:
    """Draws by every method that an assignment rests on, in each form that has its own algorithm."""
    shuffled = np.arange(100)
    rng.shuffle(shuffled)
    return [
        shuffled,
        rng.bit_generator.random_raw(100) >> np.uint64(11),
        rng.integers(MAX_SEED, size=100),
        rng.integers(3, size=100, dtype=np.int8),
        rng.random(100),
        rng.standard_normal(1000),
        rng.permutation(100),
        rng.permuted(np.arange(100).reshape(10, 10), axis=1),
        rng.choice(7, size=100),
        rng.choice(3, size=100, p=[0.5, 0.3, 0.2]),
    ]
