"""σ' at θ = 0: what τ weighs a pair of units by, within an arm and between two."""

import math

WITHIN = math.e / (1 + math.e) ** 2
BETWEEN = 0.25
