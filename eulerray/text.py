"""For copies of the `jobs/sweep.py` of release 0.1.0, which import this name from here."""

from eulerray.base.text import printable

__all__ = ["printable"]
