"""Names for the kinds of array that designs are made of."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Arms = NDArray[np.int8]  # Each unit's arm, with 0 as control. Many draws have a row each.
Groups = NDArray[np.integer]  # Each unit's stratum or cluster, numbered from 0.
Integers = NDArray[np.int32]
Seeds = NDArray[np.uint64]  # One for each draw of a compiled design.
Mask = NDArray[np.bool_]
