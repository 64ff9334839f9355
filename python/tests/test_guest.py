"""Greenkhorn shares its process: signals, threads, pools, forks, the exit and memory."""

import os
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from programs import run

import greenkhorn
from greenkhorn import _jvm

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux")


def cloud(points, dimensions, seed):
    return np.random.default_rng(seed).random((points, dimensions))


def long_entropic_solve():
    x, y = cloud(40_000, 30, 0), cloud(40_000, 30, 1)
    return lambda: greenkhorn.solve(x, y, eta=0.01, device="cpu", allow_large=True)


def long_exact_solve():
    x, y = cloud(20_000, 30, 0), cloud(20_000, 30, 1)
    return lambda: greenkhorn.solve(x, y, eta=0, device="cpu", allow_large=True)


def long_gromov_solve():
    x, y = cloud(6000, 8, 0), cloud(6000, 8, 1)
    return lambda: greenkhorn.gromov(x, y, eta=1e-3, device="cpu", threads=1)


def long_query():
    plan = greenkhorn.solve(cloud(6000, 8, 0), cloud(6000, 8, 1), eta=1, device="cpu", threads=1).plan
    columns = cloud(6000, 400, 2)
    return lambda: [plan.push(columns) for _ in range(50)]


@pytest.fixture
def _ctrl_c():
    """A shell starts a background job with SIGINT ignored, and Python then sets no handler."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("_ctrl_c")
@pytest.mark.parametrize("prepare", [long_entropic_solve, long_exact_solve, long_gromov_solve, long_query])
def test_ctrl_c_raises_within_a_second_and_stops_the_work(prepare):
    _jvm.start()
    work, pressed = prepare(), []

    def press():
        pressed.append(time.monotonic())
        os.kill(os.getpid(), signal.SIGINT)

    timer = threading.Timer(0.5, press)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            work()
    finally:
        timer.cancel()
    assert time.monotonic() - pressed[0] < 1
    for thread in _jvm._abandoned:
        thread.join(10)
        assert not thread.is_alive()
    assert greenkhorn.solve([0, 1], [2, 3], eta=1).converged


def test_python_keeps_its_signal_handlers(tmp_path):
    code = """
        got = []
        numbers = [signal.SIGINT, signal.SIGHUP, signal.SIGQUIT, signal.SIGUSR1, signal.SIGUSR2, signal.SIGPIPE]
        for number in numbers:
            signal.signal(number, lambda number, frame: got.append(number))
        assert solves()
        for number in numbers:
            signal.raise_signal(number)
        print(got == numbers and solves(), flush=True)
        signal.raise_signal(signal.SIGTERM)
    """
    done = run(tmp_path, code, status=-signal.SIGTERM)
    assert (done.stdout, done.stderr) == ("True\n", "")


def test_threads_solve_at_the_same_time():
    both_inside = threading.Barrier(2, timeout=60)

    def solve(shift):
        met = []

        def meet(step):
            if not met:
                met.append(both_inside.wait())

        cost = greenkhorn.solve(cloud(50, 2, 0), cloud(50, 2, 1) + shift, eta=0.05, callback=meet).transport_cost
        return cost if met else None

    with ThreadPoolExecutor(2) as pool:
        together = list(pool.map(solve, [0, 1]))
    alone = [greenkhorn.solve(cloud(50, 2, 0), cloud(50, 2, 1) + shift, eta=0.05).transport_cost for shift in (0, 1)]
    assert together == pytest.approx(alone, rel=1e-9)


def test_a_thread_that_has_ended_leaves_nothing_in_java():
    count = _jvm.jclass("java.lang.management.ManagementFactory").getThreadMXBean().getThreadCount
    before = count()
    for _ in range(100):
        thread = threading.Thread(target=greenkhorn.solve, args=([0, 1], [2, 3]), kwargs={"eta": 0})
        thread.start()
        thread.join()
    assert count() < before + 10


def test_pools_work_under_spawn(tmp_path):
    code = """
        import multiprocessing
        from concurrent.futures import ProcessPoolExecutor

        def shifted(by):
            return greenkhorn.solve([0, 1], [by, 1 + by], eta=0)

        if __name__ == "__main__":
            assert solves()
            with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
                print([solution.transport_cost for solution in pool.map(shifted, [1, 2, 3])])
    """
    done = run(tmp_path, code)
    assert (done.stdout, done.stderr) == ("[1.0, 4.0, 9.0]\n", "")


@on_linux
def test_a_fork_works_before_the_first_call_and_says_what_to_do_after_it(tmp_path):
    code = """
        import gc

        def in_child(work):
            if (child := os.fork()) == 0:
                signal.alarm(100)
                work()
                sys.exit(7)
            assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 7

        def refused():
            for call in solves, lambda: solution.plan.top(1), greenkhorn.devices:
                try:
                    call()
                except RuntimeError as error:
                    print('get_context("spawn")' in str(error))
            # JPype would ask Java to collect as the process grows.
            kept = []
            for _ in range(20):
                kept.append(np.ones(2_000_000))
                gc.collect()

        in_child(lambda: print(solves()))
        solution = greenkhorn.solve(cloud(10), cloud(10, seed=1), eta=0.1)
        in_child(refused)
        print(solves())
    """
    assert run(tmp_path, code).stdout.split() == ["True"] * 5


@on_linux
def test_a_child_exits_even_if_java_was_collecting_at_the_fork(tmp_path):
    code = """
        from greenkhorn import _jvm
        solution = greenkhorn.solve(cloud(10), cloud(10, seed=1), eta=0.1, callback=lambda step: None)
        done = threading.Event()

        def collect():
            while not done.is_set():
                _jvm.jclass("java.lang.System").gc()

        threading.Thread(target=collect).start()
        for _ in range(6):
            time.sleep(0.02)
            if (child := os.fork()) == 0:
                signal.alarm(20)
                del solution
                sys.exit(7)
            print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
        done.set()
    """
    assert run(tmp_path, code).stdout.split() == ["7"] * 6


def test_the_interpreter_exits_while_a_thread_solves(tmp_path):
    code = """
        first = threading.Thread(target=solves)
        first.start()
        first.join()
        inside = threading.Event()
        endless = dict(eta=1e-4, method="cyclic", tolerance=1e-14, callback=lambda step: inside.set())
        problem = cloud(1000), cloud(1000, seed=1)
        threading.Thread(target=greenkhorn.solve, args=problem, kwargs=endless, daemon=True).start()
        inside.wait()
        print(time.time())
    """
    done = run(tmp_path, code)
    assert time.time() - float(done.stdout) < 5
    assert done.stderr == ""


@on_linux
def test_memory_does_not_grow_over_100_000_calls(tmp_path):
    code = """
        import gc
        from greenkhorn import _jvm, jvm, ot

        # The heap is resident from the start, and the optimising compiler's memory would hide a leak.
        # By default a full collection may leave dead objects in 5% of the heap, and count them as used.
        jvm.start("-Xms32m", "-XX:+AlwaysPreTouch", "-XX:TieredStopAtLevel=1", "-XX:MarkSweepDeadRatio=0", heap="32m")
        x, y = cloud(3), cloud(3, seed=1)
        cost, plan = ot.dist(x, y), greenkhorn.solve(x, y, eta=0).plan

        def after(calls):
            for _ in range(calls // 100):
                greenkhorn.solve(x, y, eta=1).transport_cost
                for _ in range(9):
                    greenkhorn.solve(x, y, eta=0).transport_cost
                    for _ in range(2):
                        ot.emd2([], [], cost)
                    for _ in range(8):
                        plan.partners()
            gc.collect()
            _jvm.jclass("java.lang.System").gc()
            runtime = _jvm.jclass("java.lang.Runtime").getRuntime()
            with open("/proc/self/statm") as pages:
                resident = int(pages.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")
            return np.array([sys.getallocatedblocks(), runtime.totalMemory() - runtime.freeMemory(), resident])

        warm = after(10_000)
        print(*(after(90_000) - warm))
    """
    python_objects, java_bytes, resident_bytes = map(int, run(tmp_path, code).stdout.split())
    assert python_objects < 1000
    assert java_bytes < 1e6
    assert resident_bytes < 8e6


def test_garbage_in_java_neither_stops_python_nor_fills_the_heap(tmp_path):
    code = """
        import gc
        from greenkhorn import _jvm
        assert solves()
        full, used = [], []
        gc.collect()
        gc.callbacks.append(lambda phase, info: full.extend([info] * (phase == "start" and info["generation"] == 2)))
        runtime, buffers = _jvm.jclass("java.lang.Runtime").getRuntime(), _jvm.jclass("java.nio.ByteBuffer")
        for _ in range(3000):
            _jvm.call(buffers.allocate, 2**19)
        print(len(full))
        # Each batch outlives a young collection.
        for _ in range(12):
            batch = [_jvm.call(buffers.allocate, 2**20) for _ in range(100)]
            used.append(runtime.totalMemory() - runtime.freeMemory())
        print(max(used))
    """
    collections, most = map(int, run(tmp_path, code, GREENKHORN_JAVA_OPTS="-Xmx4g -Xmn20m").stdout.split())
    assert collections < 5
    assert most < 600 * 2**20
