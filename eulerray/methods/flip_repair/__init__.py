"""The flip–repair sampler (N. Anari, arXiv:2605.29566)."""
