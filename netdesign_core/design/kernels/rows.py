"""A sparse matrix in the form that the kernels read."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from netdesign_core.design.arrays import Floats


class Rows(NamedTuple):
    # Unsigned, so that Numba does not test each index for being negative.
    starts: NDArray[np.uint32]
    columns: NDArray[np.uint32]
    weights: Floats
    weighted: bool  # If not, the kernels skip `weights`, two thirds of the memory that they would read.

    @classmethod
    def of(cls, matrix: sparse.csr_array, weighted: bool) -> "Rows":
        starts, columns = (
            np.asarray(part, np.int32).view(np.uint32) for part in (matrix.indptr, matrix.indices)
        )
        return cls(starts, columns, matrix.data, weighted)
