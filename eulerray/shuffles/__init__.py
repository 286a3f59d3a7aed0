"""Sequences: FASTA and FASTQ, k-mer graphs, and shuffles that keep every k-mer count."""
