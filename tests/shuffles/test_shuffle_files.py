import bz2
import gzip
import lzma
import os
import pty
import subprocess
import sys

import numpy as np
import pytest

from eulerray import InputError, shuffle
from eulerray.formats.sequences.reading import read_records
from eulerray.shuffles import files, shuffler
from tests.shuffles.naive import parse_fasta, parse_file
from tests.support.commands import eulerray
from tests.support.graphs import SHARED, shared

RECORDS = [("one first, naïve", "ACCCACGATGATAGGATTACAGATTACA"), ("two", "ttgacCAGTNNACGTGCAGGTCA"), ("three", "A")]
FASTA = "".join(f">{header}\n{letters[:15]}\n{letters[15:]}\n" for header, letters in RECORDS)
FASTQ = "".join(f"@{header}\n{letters}\n+\n{'@' * len(letters)}\n" for header, letters in RECORDS)
REAL = [
    f"{folder}/{path.name}"
    for folder in ("sequences", "fasta-forms")
    for path in sorted((SHARED / "data" / folder).glob("*"))
    if path.name != "seqkit-blank1.fx"
]


@pytest.fixture
def saved(tmp_path):
    def save(content, name="in.fa"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return save


def sorted_kmers(text, k):
    """As numbers, since a genome has too many for a Counter."""
    letters = np.frombuffer(text.upper().encode(), np.uint8).astype(np.int64)
    count = max(0, len(letters) - k + 1)
    return np.sort(sum(letters[i : i + count] << 8 * i for i in range(k)))


@pytest.mark.parametrize("k", [2, 6])
@pytest.mark.parametrize("name", REAL or ["sequences"])
def test_real_files_keep_their_records_counts_and_masks(cli, name, k):
    path = shared(f"data/{name}")
    shuffled = parse_fasta(cli("shuffle", path, "-k", k, "--seed", 1).out)
    for (header, letters), (new_header, new) in zip(parse_file(path), shuffled, strict=True):
        id_ = "".join(header.split()[:1])
        assert new_header == f"{id_}_shuf{header[len(id_) :]}"
        assert (len(new), new[: k - 1]) == (len(letters), letters[: k - 1])
        assert np.array_equal(sorted_kmers(new, k), sorted_kmers(letters, k))
        assert np.array_equal(*(np.frombuffer(text.encode(), np.uint8) >= ord("a") for text in (letters, new)))
        assert new != letters or len(letters) < 100 * (k - 1) ** 3


def test_the_real_file_without_sequences_is_refused(cli):
    with pytest.raises(InputError, match="holds no sequences: it is empty"):
        cli("shuffle", shared("data/fasta-forms/seqkit-blank1.fx"))


FORMS = {
    "plain": FASTA.encode(),
    "byte-order mark": FASTA.encode("utf-8-sig"),
    "marks left by cat": FASTA.replace(">", "\ufeff>").encode(),
    "UTF-16": FASTA.encode("utf-16"),
    "UTF-16, big-endian and unmarked": FASTA.encode("utf-16-be"),
    "UTF-16 in gzip": gzip.compress(FASTA.encode("utf-16")),
    "CR": FASTA.replace("\n", "\r").encode(),
    "CRLF": FASTA.replace("\n", "\r\n").encode(),
    "indented": FASTA.replace("\n", " \n\t").encode(),
    "comments": ("; note\n" + FASTA.replace("\nA\n", "\n#x\nA\n!y")).encode(),
    "gzip members": gzip.compress(FASTA[:9].encode()) + gzip.compress(FASTA[9:].encode()),
    "bzip2": bz2.compress(FASTA.encode()),
    "xz": lzma.compress(FASTA.encode()),
    "FASTQ": FASTQ.encode(),
    "FASTQ with CR": FASTQ.replace("\n", "\r").encode("utf-16"),
    "wrapped FASTQ": FASTQ.replace("GATTACAG", "GATT\nACAG").replace("@@@@@@@@@@@@", "@@@@@\n@@@@@@@").encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_holds_the_same_records(saved, form):
    path = saved(FORMS[form])
    assert [(header.decode(), letters.decode()) for header, letters in read_records(path)] == RECORDS


@pytest.mark.parametrize("form", ["byte-order mark", "UTF-16", "CR"])
def test_other_forms_give_the_same_shuffles(cli, saved, form):
    assert cli("shuffle", saved(FORMS[form]), "--seed", 1) == cli("shuffle", saved(FASTA), "--seed", 1)


@pytest.mark.parametrize("text", ["ACCCACGATGATA", "ACCCAC\r\nGATGATA\r\n\r\n", "\ufeffACCCACGATG ATA\n"])
def test_a_bare_sequence_is_one_record(cli, saved, text):
    (expected,) = shuffle("ACCCACGATGATA", seed=1, record_id="sequence")
    assert cli("shuffle", saved(text), "--seed", 1).out == f">sequence_shuf\n{expected}\n"


def test_text_before_the_first_header_is_reported(saved, caplog):
    assert len(list(read_records(saved("My sequences\n" + FASTA)))) == 3
    assert "skipped 1 line of text" in caplog.text


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ("", "no sequences: it is empty"),
        ("\n; only a comment\n", "no sequences: it is empty"),
        ("source,target\na,b\n", "no sequences: .* line 1 is not a bare sequence: source,target"),
        ("a b\nb a\n" * 200, "no sequences: .* line 1"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "no sequences: it is not text"),
        ("LOCUS       NC_001422\n", "looks like GenBank"),
        ("@HD\tVN:1.6\n", "looks like SAM"),
        (">a\nACGT\nACGT>b\nACGT\n", "line 3: > cannot be a letter"),
        (">a\nACGT\n>b\n;note\nAC;GT\n", "line 5: ; cannot be a letter"),
        (">a\nAC\x1b[2JGT\n", r'line 2: "\\u001b" cannot'),
        (">a\nACéGT\n", "line 2: é cannot"),
        (">a\n  1 acgtacgtac gtacgt\n", "line 2: remove the position numbers"),
        ("@a\nACGT\n", "line 1: .* no \\+ line"),
        ("@a\nACGT\n+\nIIII\n@b\nACGT\n+\nII", "line 5: .* 4 letters"),
        ("@a\nACGT\n+\nIIII\nACGT\n", "line 5: a FASTQ record begins with @"),
        (gzip.compress(FASTA.encode(), mtime=0)[:-12], "cut short"),
    ],
)
def test_bad_files_are_refused_with_the_reason(cli, saved, content, complaint):
    with pytest.raises(InputError, match=complaint):
        cli("shuffle", saved(content))


def test_headers_number_the_copies_and_python_agrees(cli, saved):
    printed = cli("shuffle", saved(FASTA), "-n", 2, "--seed", 2, "-k", 1, "--keep", "n", "--circular").out
    headers, shuffles = zip(*parse_fasta(printed), strict=True)
    assert headers[:4] == ("one_shuf_1 first, naïve", "one_shuf_2 first, naïve", "two_shuf_1", "two_shuf_2")
    assert list(shuffles[2:4]) == shuffle(RECORDS[1][1], 1, 2, seed=2, record_id="two", keep="N", circular=True)


def test_any_bytes_in_a_header_reach_the_file(cli, saved, tmp_path):
    cli("shuffle", saved(b">caf\xe9\tx\x01y \xc3\x85\nA\n"), "-o", tmp_path / "out.fa")
    assert (tmp_path / "out.fa").read_bytes() == b">caf\xe9_shuf\tx\x01y \xc3\x85\nA\n"


def test_control_characters_do_not_reach_a_terminal(saved):
    screen, terminal = pty.openpty()
    eulerray("shuffle", saved(">a \x1b[2J\nA\n"), capture_output=False, stdout=terminal, stderr=subprocess.PIPE)
    assert os.read(screen, 100) == b">a_shuf \\u001b[2J\r\nA\r\n"
    os.close(screen)
    os.close(terminal)


@pytest.mark.parametrize(("width", "lines"), [(0, [120]), (1, [1] * 120), (50, [50, 50, 20]), (60, [60, 60])])
def test_line_width(cli, saved, width, lines):
    printed = cli("shuffle", saved(">a\n" + "ACG" * 40), "--line-width", width).out
    assert [len(line) for line in printed.splitlines()[1:]] == lines
    assert parse_fasta(printed) == [("a_shuf", "ACG" * 40)]


def test_a_record_keeps_its_shuffles_wherever_it_stands(cli, saved):
    def shuffles(records):
        text = "".join(f">{header}\n{letters}\n" for header, letters in records)
        return dict(parse_fasta(cli("shuffle", saved(text), "-n", 2, "--seed", 3, "--keep", "N").out))

    everything = shuffles([*RECORDS, ("twin", RECORDS[0][1])])
    assert shuffles(RECORDS[::-1]).items() < everything.items()
    assert shuffles(RECORDS[1:]).items() < everything.items()
    assert everything["twin_shuf_1"] != everything["one_shuf_1 first, naïve"]


def test_workers_and_batches_change_nothing(cli, saved, monkeypatch):
    monkeypatch.setattr(shuffler, "_LETTERS_A_BLOCK", 1000)
    text = "".join(f">{i}\n{'ACCCACGATGATA' * (i % 40)}\n" for i in range(100))
    printed = []
    for workers, weight in [(1, 1000), (3, 1000), (2, 1)]:
        monkeypatch.setattr(files, "_WEIGHT_A_BATCH", weight)
        printed.append(cli("shuffle", saved(text), "-n", 3, "--seed", 4, "--workers", workers))
    assert printed[0] == printed[1] == printed[2]
    assert [letters for _, letters in parse_fasta(printed[0].out)[117:120]] == shuffle(
        "ACCCACGATGATA" * 39, n=3, seed=4, record_id="39"
    )


@pytest.mark.parametrize("workers", [1, 2])
def test_records_stream(cli, monkeypatch, workers):
    read, ahead, pieces = [], [], files.fasta_pieces
    monkeypatch.setattr(files, "_WEIGHT_A_BATCH", 1)
    monkeypatch.setattr(
        files, "read_records", lambda *_: (read.append(1) or files.Record(b"a", b"AC") for _ in range(50))
    )
    monkeypatch.setattr(files, "fasta_pieces", lambda *batch: ahead.append(len(read) - len(ahead)) or pieces(*batch))
    cli("shuffle", "-", "--workers", workers)
    assert len(ahead) == 50
    assert max(ahead) <= workers


def test_one_notice_counts_the_records_with_no_other_shuffle(cli, saved):
    printed = cli("shuffle", saved(">a\nACTGACTGACTG\n>b\nACAGA\n>c\nA\n>d\n"), "--seed", 1, "-n", 2)
    assert printed.err == "3 of 4 records have no other shuffle for k = 2.\n"
    assert parse_fasta(printed.out)[0] == ("a_shuf_1", "ACTGACTGACTG")
    assert cli("shuffle", saved(">b\nACAGA\n"), "--seed", 1).err == ""


def test_a_fresh_seed_is_shown_and_replays(cli, saved):
    printed = cli("shuffle", saved(FASTA))
    assert cli("shuffle", saved(FASTA), "--seed", printed.err.split()[1]).out == printed.out


def test_output_is_compressed_by_its_suffix(cli, saved, tmp_path):
    cli("shuffle", saved(FASTA), "--seed", 5, "-o", tmp_path / "out.fa.gz")
    assert (
        gzip.decompress((tmp_path / "out.fa.gz").read_bytes()).decode() == cli("shuffle", saved(FASTA), "--seed", 5).out
    )


@pytest.mark.parametrize("workers", [1, 2])
def test_a_failed_run_leaves_the_old_output_alone(cli, saved, tmp_path, monkeypatch, workers):
    monkeypatch.setattr(files, "_WEIGHT_A_BATCH", 1)
    old = saved("precious", "out.fa")
    with pytest.raises(InputError, match="cannot be a letter"):
        cli("shuffle", saved(FASTA * 5 + ">bad\nAC>GT\n"), "-o", old, "--workers", workers)
    assert old.read_text() == "precious"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.fa", "out.fa"]


def test_the_input_is_never_overwritten(cli, saved, tmp_path):
    source = saved(FASTA)
    (tmp_path / "link.fa").symlink_to(source)
    for target in (source, tmp_path / "link.fa"):
        with pytest.raises(InputError, match="is the input"):
            cli("shuffle", source, "-o", target)
    assert source.read_text() == FASTA


@pytest.mark.parametrize("option", [("-k", 0), ("-n", 0), ("--workers", 0), ("--line-width", -1), ("--keep", "é")])
def test_bad_options_are_refused(cli, saved, option):
    with pytest.raises(InputError, match=r"must be a whole number|--keep takes"):
        cli("shuffle", saved(FASTA), *option)


def test_a_pipe_is_shuffled_without_heavy_libraries_or_the_walk(cli, saved):
    command = [sys.executable, "-X", "importtime", "-m", "eulerray", "shuffle", "-", "--seed", "6"]
    result = subprocess.run(command, input=gzip.compress(FASTQ.encode()), capture_output=True, check=True)
    assert result.stdout.decode() == cli("shuffle", saved(FASTA), "--seed", 6).out
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.decode().splitlines()}
    assert "eulerray.shuffles.kernels.batch" in imported
    assert not imported & {"pandas", "networkx", "ray", "scipy.sparse", "eulerray.methods.flip_repair.sampler"}


def test_appending_to_the_input_is_refused(saved):
    source = saved(FASTA)
    with source.open("ab") as same:
        result = eulerray("shuffle", source, status=2, capture_output=False, stdout=same, stderr=subprocess.PIPE)
    assert "standard output is the input" in result.stderr
    assert source.read_text() == FASTA


@pytest.mark.parametrize(
    ("content", "notice"),
    [
        (FASTA + "@r\nACGT\n+\nIIII\n" + ">b\n12\n", "the signs +@ in the record three"),
        (">a\n40 40 38\n", "the signs 0348 in the record a"),
        (">a\nGGGAAACCC\n(((...)))\n", "the signs () in"),
        ("ACGT\nACGG\n", "its lines are read as one sequence"),
    ],
)
def test_what_may_not_be_meant_as_letters_gets_one_notice(saved, caplog, content, notice):
    assert len(list(read_records(saved(content)))) == max(1, content.count(">"))
    [message] = caplog.messages
    assert notice in message


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["in.fa", "-o", "out.fa.bgz"], "cannot write .bgz"),
        (["in.fa", "-o", "out.fastq.gz"], "written as FASTA"),
        (["in.fa", "--keep", "--circular"], "--keep takes"),
        (["ACGTTGCAACGGT"], "echo LETTERS"),
    ],
)
def test_likely_slips_are_refused(cli, saved, tmp_path, monkeypatch, arguments, complaint):
    monkeypatch.chdir(saved(FASTA).parent)
    with pytest.raises(InputError, match=complaint):
        cli("shuffle", *arguments)
    assert [path.name for path in tmp_path.iterdir()] == ["in.fa"]
