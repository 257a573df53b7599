import gc
import tracemalloc

import pytest

import netdesign_core as nd
from netdesign_core import cache


@pytest.fixture
def small_budget(monkeypatch):
    monkeypatch.setattr(cache, "_results", cache.LRUCache(2500, cache.size_of))
    monkeypatch.setattr(cache, "_visits", cache.TTLCache(1250, 60, getsizeof=cache.size_of))


def computed(keys):
    made = []
    for key in keys:
        cache.remember(key, lambda key=key: made.append(key) or bytes(1000))
    return made


def test_the_cache_forgets_what_does_not_fit(small_budget):
    assert computed([1, 2, 1, 3, 1, 2]) == [1, 2, 3, 2]
    assert len(cache.remember("huge", lambda: bytes(9000))) == 9000


def test_results_make_way_for_a_visit_and_never_the_reverse(small_budget):
    computed([1, 2])
    cache.keep_visit("tab", bytes(1000))
    assert computed([2, 1, 2]) == [1, 2]
    assert cache.kept_visit("tab") == bytes(1000)


def test_what_designs_keep_is_counted_against_the_budget():
    network = nd.generate("geometric", n=5000, radius=0.02)
    options = {"method": "patches", "patch_size": 20, "pairing": "paired", "purity": 1}
    nd.optimize(network, **options)
    cache.forget()
    tracemalloc.start()
    try:
        nd.optimize(network, **options)
        gc.collect()
        before, counted = tracemalloc.get_traced_memory()[0], cache._results.currsize
        cache.forget()
        gc.collect()
        freed = before - tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()
    assert 10_000 < freed <= counted
