"""Long enough runs to be interrupted, and the processes that they start."""

import secrets
import signal
import socket
import time
from contextlib import contextmanager, suppress

import psutil

import eulerray
from eulerray.api.verifying import verify_corpus
from eulerray.graph import families
from eulerray.planning.options import Placement
from tests.support.commands import wait_until

GRAPH = families.torus(20, 20)
REQUEST = {"seed": 1, "tours_per_chain": 40}
TOURS = 600  # about three seconds of work, in 15 chains


def write_graph(folder):
    arcs = zip(GRAPH.labels[GRAPH.tails], GRAPH.labels[GRAPH.heads], strict=True)
    (folder / "torus.csv").write_text("source,target\n" + "".join(f"{tail},{head}\n" for tail, head in arcs))
    return folder / "torus.csv"


def sample_command(graph_file, output, n=TOURS):
    return ["sample", graph_file, "-n", n, "-o", output, "--seed", 1, "--tours-per-chain", 40]


def check_integrity(place):
    return verify_corpus(place, Placement(workers=1), None)[0]


def stored(place):
    return eulerray.Corpus(place)[:]


def stored_by_number(place):
    """The numbers and the tours of an unfinished corpus. Chains finish in any order, so it may lack any of them."""
    corpus = eulerray.Corpus(place, partial=True)
    return corpus.dataset().to_table(["tour"])["tour"].to_numpy(), corpus[:]


def shards(folder):
    return sorted((folder / "tours").glob("*"))


def snapshot(folder):
    return {path: (path.stat().st_mtime_ns, path.read_bytes()) for path in folder.rglob("*") if path.is_file()}


def descendants(pid=None, named=""):
    found = []
    for process in psutil.Process(pid).children(recursive=True):
        with suppress(psutil.Error):
            if named in " ".join(process.cmdline()):
                found.append(process)
    return found


@contextmanager
def paused(driver):
    """Keep a run from finishing while a test looks at it, however long that takes."""
    driver.send_signal(signal.SIGSTOP)
    try:
        yield
    finally:
        driver.send_signal(signal.SIGCONT)


def is_alive(process):
    with suppress(psutil.Error):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def wait_until_ended(processes):
    wait_until(lambda: not any(map(is_alive, processes)), seconds=60)


def wait_until_still(processes):
    """Until each uses next to no processor time for half a second."""

    def are_still():
        before = [process.cpu_times().user for process in processes]
        time.sleep(0.5)
        return all(process.cpu_times().user - then < 0.02 for process, then in zip(processes, before, strict=True))

    wait_until(are_still, seconds=120)


class OnceUnderWay:
    """A progress callback that does something, once, when the first tours are finished."""

    def __init__(self, action):
        self.action, self.done = action, False

    def __call__(self, share, tours):
        if tours and not self.done:
            self.done = True
            self.action()


def kill_all(processes):
    assert processes
    for process in processes:
        process.send_signal(signal.SIGKILL)


def free_port():
    """Below those that the system hands out, so that it stays free until a slow process binds it."""
    while True:
        with suppress(OSError), socket.create_server(("127.0.0.1", 20_000 + secrets.randbelow(12_000))) as server:
            return server.getsockname()[1]
