"""The uniformity audit. `docs/verifying.md` says what it tests, and why its false-alarm rate holds."""
