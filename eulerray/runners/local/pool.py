"""Running chains on this machine: in this process, or in worker processes that share one copy of the job.

Workers are fresh interpreters that import eulerray alone. `multiprocessing` would run the user's script
again, which needs a `__main__` guard, or fork a process that has threads.
"""

import os
import socket
import subprocess
import sys
from collections.abc import Container, Generator, Iterator
from contextlib import closing, contextmanager, suppress
from multiprocessing.connection import Connection, wait
from typing import IO

from eulerray.runners.job import Event, Finished, Job, Lost
from eulerray.runners.local.sharing import shared

REPORT_SECONDS = 0.1


class InProcess:
    def __init__(self, job: Job) -> None:
        self._job = job
        self._running: Generator[Event, None, None] | None = None

    def make_room(self, waiting: int) -> int:
        return int(self._running is None)

    def submit(self, chain: int) -> None:
        self._running = self._job.run(chain, REPORT_SECONDS)

    def poll(self, held: Container[int] = ()) -> list[Event]:
        assert self._running
        event = next(self._running)
        if isinstance(event, Finished):
            self.close()
        return [event]

    def close(self) -> None:
        if self._running:
            self._running.close()
        self._running = None


class LocalPool:
    def __init__(self, job_file: IO[bytes], size: int) -> None:
        self._job_file, self._size = job_file, size
        self._processes: dict[Connection, subprocess.Popen[bytes]] = {}
        self._busy: dict[Connection, int] = {}
        self._idle: list[Connection] = []

    def make_room(self, waiting: int) -> int:
        while len(self._idle) > waiting:
            self._end(self._idle.pop())
        while len(self._idle) < waiting and len(self._processes) < self._size:
            self._idle.append(self._start())
        return len(self._idle)

    def submit(self, chain: int) -> None:
        worker = self._idle.pop()
        self._busy[worker] = chain
        with suppress(OSError):  # if it has died, `poll` will see that
            worker.send(chain)

    def poll(self, held: Container[int] = ()) -> list[Event]:
        ready = wait([worker for worker, chain in self._busy.items() if chain not in held], REPORT_SECONDS)
        return [self._receive(worker) for worker in ready if isinstance(worker, Connection)]

    def close(self) -> None:
        for worker in list(self._processes):
            self._end(worker)

    def _receive(self, worker: Connection) -> Event:
        try:
            event: Event | Exception = worker.recv()
        except (EOFError, OSError):
            status = self._end(worker)
            cause = f"was killed by signal {-status}" if status < 0 else f"exited with status {status}"
            return Lost(self._busy.pop(worker), f"its process {cause}")
        if isinstance(event, Exception):
            raise event
        if isinstance(event, Finished):
            del self._busy[worker]
            self._idle.append(worker)
        return event

    def _start(self) -> Connection:
        ours, theirs = socket.socketpair()
        with theirs:
            descriptors = [self._job_file.fileno(), theirs.fileno()]
            process = subprocess.Popen(
                # Unbuffered, since a user's function may print, and a worker ends by being killed.
                [sys.executable, "-P", "-u", "-m", "eulerray.runners.local.worker", *map(str, descriptors)],
                stdin=subprocess.PIPE,  # it closes when we die, however we die
                pass_fds=descriptors,
                env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"},
                process_group=0,  # Ctrl-C is for the driver
            )
        worker = Connection(ours.detach())
        self._processes[worker] = process
        return worker

    def _end(self, worker: Connection) -> int:
        with self._processes.pop(worker) as process, worker:
            process.kill()
        return process.returncode


@contextmanager
def local_pool(job: Job, workers: int) -> Iterator[InProcess | LocalPool]:
    if workers == 1:
        with closing(InProcess(job)) as in_process:
            yield in_process
        return
    job.warm_up()
    with shared(job) as job_file, closing(LocalPool(job_file, workers)) as pool:
        yield pool
