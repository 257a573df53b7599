"""Places: units that are linked when they lie within a radius, by their coordinates or listed distances."""
