"""The patches design: cut the network into patches of friends, and draw lots for whole patches."""
