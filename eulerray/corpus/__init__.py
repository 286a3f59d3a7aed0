"""Corpora of tours in Parquet: writing, reading and verifying (`docs/corpus.md`)."""
