"""Whatever is given for any argument, the answer is a result or our own error, which names no flag."""

import inspect
from fractions import Fraction

import numpy as np
import pytest

import eulerray
from eulerray import InputError, null_test, references, shuffle, shuffle_batch

DNA = "ACCCACGATGATAGGATTACAGATTACAGGCATCGGA"
CODES = np.frombuffer(DNA.encode(), np.uint8).reshape(1, -1)
ONE_HOT = (CODES[:, np.newaxis] == np.frombuffer(b"ACGT", np.uint8)[:, np.newaxis]).astype(np.float32)
ODDITIES = [
    *(None, True, -1, 0, 1.5, float("nan"), 10**30, -(10**30), 10**5000, 1j, Fraction(1, 10**400)),
    *(np.int8(3), np.uint64(2**64 - 1), np.array(2), np.array([1, 2]), np.zeros((2, 2)), np.array(["a", "b"])),
    *("", "x", "é\ud800", b"\xff", [], [None], [[]], [10**30], [1.5], {}, {1}, range(10**30), object(), len),
]
CALLS = {
    "text": (shuffle, {"sequence": DNA}),
    "tokens": (shuffle, {"sequence": list(DNA)}),
    "codes": (shuffle_batch, {"sequences": CODES}),
    "one-hot": (shuffle_batch, {"sequences": ONE_HOT, "alphabet_axis": 1}),
    "references": (references, {"x": ONE_HOT}),
    "null_test": (null_test, {"statistic": len, "sequence": DNA, "n": 2}),
    "sequence_graph": (eulerray.sequence_graph, {"path": "in.fa", "k": 2}),
    "count_shuffles": (eulerray.count_shuffles, {}),
}


@pytest.mark.filterwarnings("ignore:the sequence has")
@pytest.mark.parametrize("name", CALLS)
def test_no_argument_gives_a_raw_error(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.fa").write_text(DNA)
    (call, arguments), faults = CALLS[name], []
    for keyword in inspect.signature(call).parameters:
        for number, value in enumerate(ODDITIES):
            try:
                call(**arguments | {keyword: value})
            except Exception as error:
                if not isinstance(error, InputError) or " --" in str(error):
                    faults.append((keyword, number, repr(error)))
    assert not faults


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        (lambda: shuffle(DNA, 3, window=2), "window must be a whole number from 3 up, not 2"),
        (lambda: shuffle(DNA, period="3"), "period must be a whole number from 1 up, not '3'"),
        (lambda: shuffle(DNA, circular="no"), "circular must be True or False, not 'no'"),
        (lambda: shuffle([[1], [2]]), "tokens must be hashable"),
        (lambda: shuffle(CODES), "one axis, not 2"),
        (lambda: shuffle({1, 2}), "not set"),
        (lambda: shuffle(list(DNA), keep="AC"), "keep must list the tokens one by one"),
        (lambda: references(ONE_HOT[0]), r"give x\[None\]"),
        (lambda: references(ONE_HOT.transpose(0, 2, 1)), r"\[0, :, 0\] is not one-hot.*\(batch, alphabet, length\)"),
        (lambda: references(ONE_HOT / 2), "not one-hot"),
        (lambda: references(ONE_HOT * np.nan), "not one-hot"),
        (lambda: references(ONE_HOT, 9, 3), "start= and end="),
        (lambda: references(ONE_HOT, random_state=[1, 2]), "one for each row"),
        (lambda: null_test(str, DNA), "statistic must return one real number"),
        (lambda: null_test(lambda _: np.nan, DNA), "statistic must return one real number, not nan"),
        (lambda: null_test(len, DNA, alternative="both"), "greater, less, two-sided"),
    ],
)
def test_the_error_says_what_to_change(call, complaint):
    with pytest.raises(InputError, match=complaint):
        call()


@pytest.mark.parametrize(
    "call",
    [
        lambda: shuffle("ACGT" * 2500, n=10**6),
        lambda: shuffle(list("ACGT" * 2500), n=10**5),
        lambda: shuffle_batch(np.tile(CODES, (300, 1)), n=10**6),
        lambda: references(ONE_HOT, n=10**8),
    ],
)
def test_more_shuffles_than_fit_in_memory_are_refused_at_once(call, monkeypatch):
    monkeypatch.setattr("eulerray.base.machine.usable_memory", lambda: 6 * 10**9)
    with pytest.raises(InputError, match=r"would take at least .*B, and there is 6\.0 GB of memory: .* n="):
        call()
