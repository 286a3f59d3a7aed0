"""Plain, slow code that the tests of shuffles trust. It shares nothing with the package."""

import gzip
import itertools
import random
from collections import Counter

import numpy as np


def kmer_counts(text, k, circular=False, period=1):
    """By position modulo the period, and k-mer."""
    text = text.upper() + text.upper()[: k - 1] * circular
    return Counter((i % period, text[i : i + k]) for i in range(len(text) - k + 1))


def all_shuffles(text, k, circular=False, period=1):
    """Every string of this length with the same k-mer counts and, if linear, the same first k-1 letters."""
    if len(text) < k:
        return [text]
    wanted = kmer_counts(text, k, circular, period)
    left, alphabet = wanted.copy(), sorted(set(text))

    def extend(begun):
        if len(begun) == len(text):
            if kmer_counts(begun, k, circular, period) == wanted:
                yield begun
            return
        start = len(begun) - k + 1
        for letter in alphabet:
            if left[kmer := (start % period, begun[start:] + letter)]:
                left[kmer] -= 1
                yield from extend(begun + letter)
                left[kmer] += 1

    openings = sorted({kmer[:-1] for _, kmer in wanted}) if circular else [text[: k - 1]]
    return [shuffle for opening in openings for shuffle in extend(opening)]


def all_shuffles_in_pieces(pieces, k, period=1):
    """Each piece on its own."""
    choices = [all_shuffles(piece, k, period=period) for piece in pieces]
    return ["".join(chosen) for chosen in itertools.product(*choices)]


def rotations(text):
    return {text[i:] + text[:i] for i in range(len(text))}


def biased_shuffles(text, n):
    """Keep each letter's last successor last, and shuffle the others. Every result has the right 2-mers."""
    rng, shuffles = random.Random(0), []
    for _ in range(n):
        successors = {letter: [b for a, b in itertools.pairwise(text) if a == letter] for letter in text}
        decks = {a: later[-1:] + rng.sample(later[:-1], len(later[:-1])) for a, later in successors.items()}
        shuffle = text[0]
        while decks[shuffle[-1]]:
            shuffle += decks[shuffle[-1]].pop()
        shuffles.append(shuffle)
    return shuffles


def last_successor_law(tokens, token):
    """What follows a token's last occurrence in a uniform shuffle of pairs, by the matrix-tree theorem."""
    kinds = sorted(set(tokens))
    counts = np.zeros((len(kinds), len(kinds)))
    np.add.at(counts, tuple(np.searchsorted(kinds, [tokens[:-1], tokens[1:]])), 1)
    row, others = kinds.index(token), [i for i, kind in enumerate(kinds) if kind != tokens[-1]]

    def trees_through(column):
        allowed = counts.copy()
        allowed[row] *= np.arange(len(kinds)) == column
        return np.linalg.det((np.diag(allowed.sum(1)) - allowed)[np.ix_(others, others)])

    weights = [trees_through(column) for column in range(len(kinds))]
    return {kind: weight for kind, weight in zip(kinds, weights, strict=True) if weight > 1e-9 * max(weights)}


def parse_fasta(text):
    """Pairs of a header and its letters."""
    records = []
    for line in text.splitlines():
        if line.startswith(">"):
            records.append((line[1:].strip(), []))
        elif records and not line.startswith((";", "#", "!")):
            records[-1][1].extend(line.split())
    return [(header, "".join(lines)) for header, lines in records]


def parse_file(path):
    data = path.read_bytes()
    text = (gzip.decompress(data) if path.suffix in (".gz", ".bgz") else data).decode()
    if not text.startswith("@"):
        return parse_fasta(text)
    lines = text.splitlines()
    return [(header[1:], letters) for header, letters in zip(lines[::4], lines[1::4], strict=True)]
