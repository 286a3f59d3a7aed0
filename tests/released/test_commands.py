"""Shell scripts written against 0.1.0."""

import gzip
import signal
import subprocess
import sys
from pathlib import Path

import pyarrow.parquet as pq
import pytest

import eulerray

pytestmark = pytest.mark.usefixtures("folder")

EULERRAY = [sys.executable, "-m", "eulerray"]
COMMANDS = ["sample", "plan", "count", "show", "verify", "generate", "balance", "shuffle"]


@pytest.fixture
def run(cli):
    """The lines that a command prints."""
    return lambda command, status=0: cli(*command.split(), status=status).out.splitlines()


def test_help_and_version(run):
    assert run("--version") == [f"eulerray {eulerray.__version__}"]
    for command in ["", *COMMANDS]:
        assert run(f"{command} -h") == run(f"{command} --help")
        assert run(f"{command} -h")[0].startswith(f"Usage: eulerray {command}")


# Each file holds a cycle of so many arcs, if it is read with its flags.
READINGS = {
    "--source x --target 3": (b"n,x,y\n7,a,b\n8,b,a\n", 2),
    "--multiplicity n": (b"from,to,n\na,b,2\nb,a,2\n", 4),
    "--both-ways": (b"from,to\na,b\n", 2),
    "--header": (b"a,a\na,b\nb,a\n", 2),
    "--no-header": (b"from,to\nto,from\n", 2),
    "--separator :": (b"from:to\na:b\nb:a\n", 2),
    "--separator tab": (b"from\tto\na,1\tb\nb\ta,1\n", 2),
    "--separator space": (b"from to\na,1  b\nb a,1\n", 2),
    "--comments": (b"from,to\n#a,b\na,b\nb,a\n", 2),
    "--no-comments": (b"from,to\n#a,b\nb,#a\n", 2),
    "--encoding cp1251": ("from,to\nж,я\nя,ж\n".encode("cp1251"), 2),
    "--path p": (b"S\t1\tA\nS\t2\tC\nL\t1\t+\t2\t+\t0M\nP\tp\t1+,2+,1+\t*\n", 2),
    "-k 2 --record b --circular": (b">a\nAC\n>b\nACG\n", 3),
}


@pytest.mark.parametrize("flags", READINGS)
def test_every_command_that_reads_a_graph_takes(flags, run):
    content, arcs = READINGS[flags]
    Path("input").write_bytes(content)
    assert len(run(f"sample input {flags} --print arcs")[0].split("\t")) == arcs
    assert run(f"count input {flags}") == [{2: "1", 3: "3", 4: "2"}[arcs]]
    assert len(run(f"balance input {flags}")) == 1 + arcs


def test_plan_takes_the_flags_of_sample(run):
    Path("input").write_bytes("# note\nn:x:y\n2:ж:я\n".encode("cp1251"))
    reading = "--source x --target y --multiplicity n --both-ways --header --separator : --comments --encoding cp1251"
    sampling = "--seed 1 --epsilon 0.01 --method exact --gadget pointwise --tours-per-chain 2 --start я --trail"
    assert "2 vertices, 4 arcs" in run(f"plan input {reading} -n 4 {sampling} --workers 1")[0]
    for flags, (content, arcs) in READINGS.items():
        if flags.startswith(("--no-", "--path", "-k")):
            Path("input").write_bytes(content)
            assert f"{arcs} arcs" in run(f"plan input {flags}")[0]


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("", {}),
        ("--method exact --backend local --workers 1", {"method": "exact"}),
        ("--method auto --tours-per-chain 3", {"method": "auto", "tours_per_chain": 3}),
        ("--method flip-repair --gadget pointwise --epsilon 0.1", {"gadget": "pointwise", "epsilon": 0.1}),
        ("--gadget butterfly --start b --trail", {"start": "b", "trail": True}),
    ],
)
def test_sample_and_show_print_what_python_draws(flags, keywords, run):
    graph = eulerray.read_graph("triangle.csv")
    tours = eulerray.sample(graph, 12, seed=1, **keywords)
    vertices = ["\t".join(graph.vertices(tour)) for tour in tours]
    arcs = ["\t".join(map(str, tour)) for tour in tours]
    command = f"sample triangle.csv -n 12 --seed 1 {flags}"
    assert run(command) == run(f"{command} -o - --print vertices") == vertices
    assert run(f"{command} --print arcs") == arcs

    assert run(f"{command} -o corpus") == []
    assert run("show corpus") == run("show corpus --print vertices") == vertices[:10]
    assert run("show corpus --tours : --print arcs") == arcs
    assert run("show corpus --tours 2:-3") == vertices[2:-3]
    assert run("show corpus --tours 11") == vertices[11:]


def test_resuming_and_verifying(run):
    assert len(run("sample triangle.csv")) == 1
    run("sample triangle.csv -n 100 --output corpus --seed 1 --tours-per-chain 100")
    run("sample triangle.csv -n 400 -o corpus")
    tours = run("show corpus --tours :")
    assert run("verify corpus --plot audit.png")[-1].startswith("consistent with uniform")
    assert Path("audit.png").read_bytes().startswith(b"\x89PNG")

    Path("corpus/tours/part-000000.parquet").unlink()
    run("verify corpus", status=1)
    assert run("show corpus --partial --tours :") == tours[100:]
    run("sample triangle.csv -o corpus")
    assert run("show corpus --tours :") == tours


def test_count(run):
    assert run("count triangle.csv") == ["3"]
    assert run("count triangle.csv --start a --trail") == ["6"]
    assert run("count triangle.csv --log10") == ["0.477121"]
    assert run("count sites.fa -k 2 --record short") == ["2"]


def test_generate(run):
    for family, arcs in {"de-bruijn 2 3": 8, "complete 3": 6, "torus 3 4": 24, "ring 5": 10, "random 6 3": 18}.items():
        header, *rows = run(f"generate {family}")
        assert (header, len(rows)) == ("source,target", arcs)
    assert run("generate random 9 3") == run("generate random 9 3 --seed 0") != run("generate random 9 3 --seed 1")


@pytest.mark.parametrize("command", ["generate ring 3", "balance triangle.csv"])
def test_graphs_are_written_as_their_suffix_says(command, run):
    starts = {
        "tsv": b"source\t",
        "parquet": b"PAR1",
        "gz": b"\x1f\x8b",
        "bz2": b"BZh",
        "xz": b"\xfd7z",
        "zst": b"(\xb5",
    }
    for suffix, start in starts.items():
        run(f"{command} {'-o' if suffix == 'tsv' else '--output'} out.{suffix}")
        assert Path(f"out.{suffix}").read_bytes().startswith(start)
        assert run(f"count out.{suffix}") == ["3"]
    assert {"source", "target"} <= set(pq.read_schema("out.parquet").names)


def test_balance(run):
    fewest, cheapest = (run(f"balance streets.csv --largest-component {flags}") for flags in ("", "--cost km"))
    assert fewest[:2] == ["source,target,km,repeat", "a,b,1,false"]
    assert (fewest[8:], set(cheapest[8:])) == (["c,a,9,true"], {"c,b,1,true", "b,a,1,true"})


def test_shuffle(run):
    site = "ACCCACGATGATAggattacaNNGATTACA"
    defaults = run("shuffle sites.fa --seed 1")
    assert defaults[::2] == [">site_shuf a promoter", ">short_shuf"]
    assert defaults[1:2] == eulerray.shuffle(site, seed=1, record_id="site")

    for method in ("auto", "exact", "flip-repair"):
        flags = f"-k 1 -n 2 --seed 1 --circular --keep N --method {method} --epsilon 0.1 --line-width 0 --workers 2"
        keywords = {"seed": 1, "circular": True, "keep": "N", "method": method, "epsilon": 0.1, "record_id": "site"}
        one, other = eulerray.shuffle(site, 1, 2, **keywords)
        assert run(f"shuffle sites.fa {flags}")[:4] == [
            ">site_shuf_1 a promoter",
            one,
            ">site_shuf_2 a promoter",
            other,
        ]

    run("shuffle sites.fa --seed 1 -o out.fa.gz")
    assert gzip.decompress(Path("out.fa.gz").read_bytes()).decode().splitlines() == defaults
    Path("bare").write_text("A" * 70)
    run("shuffle bare --output out.fa")
    assert Path("out.fa").read_text().split() == [">sequence_shuf", "A" * 60, "A" * 10]


def test_a_corpus_of_shuffles_shows_sequences(run):
    run("sample sites.fa -k 2 --record short -n 40 --seed 1 -o corpus")
    assert set(run("show corpus --tours :")) == {"ACAGA", "AGACA"}


@pytest.mark.parametrize(
    ("command", "status"),
    [("count -", 0), ("verify corpus", 1), ("count path.csv", 2), ("count triangle.csv --no-such-flag", 2)],
)
def test_exit_statuses(command, status, run):
    run("sample triangle.csv -o corpus")
    Path("corpus/tours/part-000000.parquet").write_text("damaged")
    graph = Path("triangle.csv").read_bytes()
    result = subprocess.run([*EULERRAY, *command.split()], input=graph, capture_output=True, check=False)
    assert result.returncode == status, result.stderr
    assert b"Traceback" not in result.stderr


@pytest.mark.parametrize(("stop", "status"), [(None, 0), (signal.SIGINT, 130), (signal.SIGTERM, 130)])
def test_exit_statuses_of_a_run_that_is_cut_short(stop, status):
    command = ["sample", "triangle.csv", "-n", "100000000", "--tours-per-chain", "1000", "--workers", "1"]
    with subprocess.Popen([*EULERRAY, *command], stdout=subprocess.PIPE) as process:
        assert process.stdout.readline()
        if stop:
            process.send_signal(stop)
            process.stdout.read()
    assert process.returncode == status
