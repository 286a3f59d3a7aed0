"""What runs on a Ray worker.

Ray is handed this module by value, and it imports eulerray only inside functions. So a worker without
eulerray, or with another version, can say so, and does not just fail to unpickle.
"""

import os
import socket
from importlib import import_module
from typing import Any


def objection(version: str, marker: tuple[Any, str] | None, home: str | None = None) -> str | None:
    """Why this worker cannot take part, if it cannot. It must see the file that the driver put at `marker`."""
    if home:
        os.environ["HOME"] = home  # embedded Ray has a scratch one, without the user's credentials and caches
    node = f"the worker on {socket.gethostname()}"
    remedy = "Install the same version on every node, or ship it with the job as jobs/runtime-env.yaml does."
    try:
        found = import_module("eulerray").__version__
    except ImportError:
        return f"{node} does not have eulerray. {remedy}"
    if found != version:
        return f"{node} has eulerray {found}, and the driver has {version}. {remedy}"
    if marker and not marker[0].get_file_info(marker[1]).is_file:
        return (
            f"{node} does not see the output folder that the driver sees. "
            "Write to an object store (s3://...), or to a file system that every node mounts at the same path."
        )
    return None


class ChainRunner:
    def enlist(self, job: list[Any], *terms: Any) -> str | None:
        """`job` holds a reference, wrapped so that Ray does not unpickle it before we have checked."""
        refusal = objection(*terms)
        if refusal is None:
            self._job = import_module("ray").get(job[0])
        return refusal

    def begin(self, chain: int, report_every: float) -> Any:
        self._events = self._job.run(chain, report_every)
        return self.advance()

    def advance(self) -> Any:
        """The chain's next event. The driver asks for each, so that results cannot pile up ahead of their reader."""
        return next(self._events)
