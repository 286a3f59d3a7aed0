"""For copies of the `jobs/sweep.py` of release 0.1.0, which import these names from here."""

from eulerray.base.storage import is_uri, without_secrets

__all__ = ["is_uri", "without_secrets"]
