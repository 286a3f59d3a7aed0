"""The classical exact sampler: Wilson's algorithm, then the BEST theorem."""
