"""The program of a local worker: chain numbers come in, events go out."""

import os
import sys
import threading
from contextlib import suppress
from multiprocessing.connection import Connection


def _exit_with_driver() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


def serve(job_descriptor: int, connection_descriptor: int) -> None:
    threading.Thread(target=_exit_with_driver, daemon=True).start()
    from eulerray.runners.local.pool import REPORT_SECONDS
    from eulerray.runners.local.sharing import attach

    with Connection(connection_descriptor) as driver, suppress(EOFError, ConnectionError):
        try:
            job = attach(job_descriptor)
            while True:
                for event in job.run(driver.recv(), REPORT_SECONDS):
                    driver.send(event)
        except Exception as error:
            driver.send(error)


if __name__ == "__main__":
    serve(*map(int, sys.argv[1:]))
