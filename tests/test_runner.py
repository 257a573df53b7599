import multiprocessing
import operator
import os
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pandas as pd
import pytest
import threadpoolctl

from netdesign_core import InputError, optimize, remote, simulate
from netdesign_core.cli import main
from netdesign_core.network.model import Network
from netdesign_core.network.samples import load_sample
from netdesign_core.runner import Runner, checkpoint, thread_count


def study(executor):
    network = load_sample("geometric")
    design = optimize(network, goal="tte", effort=0.1, seed=3, executor=executor)
    return design.arms.tolist(), simulate(
        network, designs=["published", "cluster"], replicates=60, executor=executor
    ).table


@pytest.fixture(scope="module")
def expected():
    return study(None)


@pytest.fixture
def sent(monkeypatch):
    """One entry for each time that a network is serialised."""
    times, original = [], Network.__getstate__
    monkeypatch.setattr(Network, "__getstate__", lambda self: times.append(1) or original(self))
    return times


def assert_same(result, expected):
    assert result[0] == expected[0]
    pd.testing.assert_frame_equal(result[1], expected[1], check_exact=True)


@pytest.mark.parametrize("threads", [1, 5])
def test_results_do_not_depend_on_the_number_of_threads(expected, threads):
    with ThreadPoolExecutor(threads) as executor:
        assert_same(study(executor), expected)


def test_processes_give_the_same_results_and_get_the_network_once_each(expected, sent):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        assert_same(study(executor), expected)
        sent.clear()
        assert Runner(executor).map(getattr, load_sample("karate"), ["n_units"] * 30) == [34] * 30
    assert len(sent) <= thread_count()


def test_a_process_that_dies_gets_a_sentence():
    with (
        ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor,
        pytest.raises(InputError, match="worker was lost"),
    ):
        Runner(executor).map(operator.call, os._exit, [1])


def test_dask_without_workers_or_losing_them_gets_a_sentence(monkeypatch, capsys):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(remote, "PATIENCE_SECONDS", 1)
    options = {
        "n_workers": 0,
        "processes": False,
        "protocol": "tcp",
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        assert main(["simulate", "sample:karate", "--scheduler", cluster.scheduler_address]) == 2
        assert "has no workers" in capsys.readouterr().err
        cluster.scale(1)
        client.wait_for_workers(1)
        runner = Runner(client.get_executor(pure=False), lambda _: cluster.scale(0))
        with pytest.raises(InputError, match="was lost"):
            runner.map(operator.call, time.sleep, [0.2] * 100)


def test_dask_gives_the_same_results_and_gets_the_network_once_a_call(expected, sent, tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        assert_same(study(client.get_executor(pure=False)), expected)
        assert len(sent) == 2
        words = [
            "design",
            "sample:geometric",
            "--goal=tte",
            "--effort=0.1",
            "--seed=3",
            f"--out={tmp_path}/a.csv",
        ]
        assert main([*words, "--scheduler", cluster.scheduler_address]) == 0
    assert len(sent) == 3
    assert pd.read_csv(tmp_path / "a.csv")["arm"].tolist() == expected[0]


def test_an_error_from_progress_stops_the_running_tasks():
    started, stopped = threading.Event(), threading.Event()

    def endless(*_):
        started.set()
        try:
            for _ in range(6000):
                checkpoint()
                time.sleep(0.01)
        except BaseException:
            stopped.set()
            raise

    def cancel(_):
        if started.is_set():
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        Runner(progress=cancel).map(endless, None, range(10))
    assert stopped.wait(30)


def test_progress_runs_from_zero_to_one():
    seen = []
    optimize(load_sample("karate"), goal="tte", progress=seen.append)
    assert seen == sorted(seen)
    assert (seen[0], seen[-1]) == (0, 1)


def test_linear_algebra_has_one_thread_inside_a_task_and_the_callers_own_number_afterwards():
    def fewest(*_):
        return min((library["num_threads"] for library in threadpoolctl.threadpool_info()), default=None)

    with threadpoolctl.threadpool_limits(2):
        if fewest() != 2:
            pytest.skip("this build of NumPy does not let its threads be set")
        assert Runner().map(fewest, None, range(8)) == [1] * 8
        assert fewest() == 2
