"""Plain, slow code that the tests of shuffles trust. It shares nothing with the package."""

import gzip
import itertools
import random
from collections import Counter


def kmer_counts(text, k, circular=False):
    text = text.upper() + text.upper()[: k - 1] * circular
    return Counter(text[i : i + k] for i in range(len(text) - k + 1))


def all_shuffles(text, k, circular=False):
    """Every string of this length with the same k-mer counts and, if linear, the same first k-1 letters."""
    wanted = kmer_counts(text, k, circular)
    left, alphabet = wanted.copy(), sorted(set(text))

    def extend(begun):
        if len(begun) == len(text):
            if kmer_counts(begun, k, circular) == wanted:
                yield begun
            return
        for letter in alphabet:
            if left[kmer := begun[len(begun) - k + 1 :] + letter]:
                left[kmer] -= 1
                yield from extend(begun + letter)
                left[kmer] += 1

    openings = sorted({kmer[:-1] for kmer in wanted}) if circular else [text[: k - 1]]
    return [shuffle for opening in openings for shuffle in extend(opening)]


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
