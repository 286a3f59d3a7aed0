import pytest
from hypothesis import given
from hypothesis import strategies as st

from eulerray import InputError
from eulerray.formats.sequences import lines
from tests.shuffles.naive import parse_fasta

LINES = st.one_of(
    st.text("ACgt*-", max_size=40), st.sampled_from([">a", ">" + "long" * 9, "; " + "note" * 9, " AC GT "])
)


@given(st.lists(LINES, max_size=12), st.sampled_from(["\n", "\r\n", "\r"]), st.integers(1, 20))
def test_the_size_of_a_block_changes_nothing(records, rows, end, size):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lines, "_BLOCK_BYTES", size)
        text = end.join([">first", *rows])
        assert records(text) == parse_fasta(text)
        with pytest.raises(InputError, match=f"line {len(rows) + 2}: é cannot"):
            records(f"{text}{end}ACGTé")


@pytest.mark.parametrize("header", [">long\n", "@long\n", ""])
@pytest.mark.parametrize("end", ["", "\n", " \r\n"])
def test_a_record_beyond_the_limit_is_refused_before_its_end(records, monkeypatch, header, end):
    monkeypatch.setattr("eulerray.formats.sequences.records.MOST_LETTERS", 1000)
    monkeypatch.setattr(lines, "_BLOCK_BYTES", 256)
    with pytest.raises(InputError, match=r"limit .*1,000"):
        records(header + f"ACGTACGTAC{end}" * 200 + "\né")


@pytest.mark.parametrize(
    "text", ["rest\nwalk\nrest\n", ">bout\n10 2 10 11\n", ">bout\nrest walk rest\n", ">b\nrest\nwalk\nrest\nfeed\n"]
)
def test_tokens_that_are_read_as_letters_get_a_notice(records, caplog, text):
    records(text)
    [message] = caplog.messages
    assert "--tokens" in message


@pytest.mark.parametrize("text", ["rest walk rest feed\n", "1,2,1\n", ">bout\nété hiver\n"])
def test_tokens_that_cannot_be_letters_get_the_same_hint(records, text):
    with pytest.raises(InputError, match="--tokens"):
        records(text)


@pytest.mark.parametrize("text", [">a\nACGTACGTAC GTACGTACGT ACG\n", ">a\nMKV*\n>b\nAC\n", "ACGTACGT\n"])
def test_letters_get_none(records, caplog, text):
    records(text)
    assert not caplog.messages
