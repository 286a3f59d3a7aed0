import gzip
import io
import struct
import sys

import pytest
from Bio import SeqIO
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

from eulerray import InputError

ROWS = [("one", "ACCCACGATGATAGGATTACA" * 4), ("two", "TTGACCAGTNNACGTGCAGGT" * 4)]
WRITTEN = ["genbank", "embl", "pir", "clustal", "stockholm", "nexus", "maf", "phylip", "phylip-relaxed"]


def written(kind):
    text = io.StringIO()
    entries = [SeqRecord(Seq(letters), id_, id_, "", annotations={"molecule_type": "DNA"}) for id_, letters in ROWS]
    SeqIO.write(entries, text, kind)
    return text.getvalue()


def ids_and_letters(records):
    return [(header.split()[0], letters) for header, letters in records]


def two_bit(order):
    """ACGTTGCA, with an N at 2 and 3, and masked from 6 on."""
    index = struct.pack(f"{order}4IB3sI", 0x1A412743, 0, 1, 0, 3, b"chr", 24)
    return index + struct.pack(f"{order}8I", 8, 1, 2, 2, 1, 6, 2, 0) + bytes([0b10_01_11_00, 0b00_11_01_10])


@pytest.mark.parametrize("kind", [*WRITTEN, "phylip-sequential"])
@pytest.mark.parametrize(
    "saved",
    [
        str.encode,
        lambda text: gzip.compress(text.replace("\n", "\r\n").encode("utf-16")),
        lambda text: f"\n\n{text}\n".replace("\n", "\r").encode("utf-8-sig"),
    ],
)
def test_each_format_is_known_by_its_content(records, kind, saved):
    assert ids_and_letters(records(saved(written(kind)))) == ROWS


@pytest.mark.parametrize("kind", ["genbank", "embl", "pir", "clustal", "stockholm", "nexus", "maf", "phylip"])
def test_a_file_cut_within_its_last_letters_is_refused(records, kind):
    text = written(kind)
    with pytest.raises(InputError, match="looks like"):
        records(text[: text.upper().rindex("CAGG")])


@pytest.mark.parametrize("text", ["CLUSTAL W (1.83)\n\n\n", "# STOCKHOLM 1.0\n", "PileUp\n", "#NEXUS\n", "##maf\n"])
def test_a_file_that_ends_after_its_title_is_refused(records, text):
    with pytest.raises(InputError, match="looks like"):
        records(text)


@pytest.mark.parametrize("order", "<>")
def test_two_bit_keeps_its_unknown_and_masked_letters(records, order):
    assert records(gzip.compress(two_bit(order))) == [("chr", "ACNNTGca")]
    with pytest.raises(InputError, match="looks like 2bit"):
        records(two_bit(order)[:-1])


def test_msf_and_swiss_prot(records):
    msf = "!!AA_MULTIPLE_ALIGNMENT 1.0\n\n x.msf MSF: 6 Type: P Check: 0 ..\n\n"
    msf += " Name: a Len: 6 Check: 0 Weight: 1.0\n Name: b Len: 6 Check: 0 Weight: 1.0\n\n//\n\na MKVLAA\nb MK.LAG\n"
    assert records(msf) == [("a", "MKVLAA"), ("b", "MK-LAG")]
    swiss = (
        "ID   X_HUMAN   Reviewed;   6 AA.\nAC   P00001;\nSQ   SEQUENCE   6 AA;  600 MW;  00 CRC64;\n     MKVLAA\n//\n"
    )
    assert records(swiss) == [("P00001", "MKVLAA")]


@pytest.mark.parametrize("title", ["test protein", "protein", "sequence:demo:::::::0.00: 0.00", ""])
def test_a_title_in_pir_is_no_part_of_the_protein(records, title):
    assert records(f">P1;demo\n{title}\nMKVLAAGMKVLG*\n") == [(f"demo {title}".strip(), "MKVLAAGMKVLG*")]


@pytest.mark.parametrize(
    "text", [">P1;demo\nMKVLAA\nGMKVLG\n", ">P1;demo\nMKVLAAGMKVLG\n>b\nMK*\n", "2 12\n>P1;demo\nMKVLAAGMKVLG\n"]
)
def test_fasta_that_begins_like_another_format_is_fasta(records, text):
    assert records(text)[0] == ("P1;demo", "MKVLAAGMKVLG")


def test_gaps_get_one_notice(records, caplog):
    assert records("# STOCKHOLM 1.0\na AC-GT\nb A--GT\n//\n") == [("a", "AC-GT"), ("b", "A--GT")]
    [message] = caplog.messages
    assert "--keep=-" in message


def test_a_record_without_its_sequence_is_refused(records):
    with pytest.raises(InputError, match=r"the record one of .* holds only annotations"):
        records(written("genbank").partition("ORIGIN")[0] + "CONTIG      join(A.1:1..84)\n//\n")


def test_without_biopython_the_extra_is_named(records, monkeypatch):
    text = written("genbank")
    monkeypatch.setitem(sys.modules, "Bio.SeqIO", None)
    with pytest.raises(InputError, match=r"as GenBank needs .*\[formats\]"):
        records(text)


def test_the_commands_take_them(cli, tmp_path):
    (tmp_path / "in").write_text(">P1;demo\ntest protein\nMKVLAAGMKVLG*\n")
    header, letters = cli("shuffle", tmp_path / "in", "--seed", 1).out.splitlines()
    assert (header, sorted(letters), letters[-1]) == (">demo_shuf test protein", sorted("MKVLAAGMKVLG*"), "*")
    assert cli("count", tmp_path / "in", "-k", 2).out.split()[0] == "2"
