import pytest

from eulerray import InputError
from tests.support.arcs import arcs

GFA = """H VN:Z:1.1
# a comment
S 1 ACG
S 2 T
L 1 + 2 - 0M
L 2 - 1 + * RC:i:4
P loop 1+,2-,1+,2- *
P short 1+ *
W HG1 1 chr6 0 7 >1<2>1
W HG1 2 chr6 0 4 >1<2
W HG1 2 chr6 9 13 <2>1
""".replace(" ", "\t")
OUT, BACK = ("1+", "2-"), ("2-", "1+")


@pytest.mark.parametrize("content", [GFA, GFA.replace("\n", "\r\n").encode("utf-16"), GFA.partition("\n")[2]])
def test_links_are_read_as_written(content, read):
    graph = read(content)
    assert arcs(graph) == [OUT, BACK]
    assert graph.columns.to_pydict() == {"overlap": ["0M", "*"]}


@pytest.mark.parametrize(
    ("path", "steps"), [("loop", [OUT, BACK, OUT]), ("HG1#1#chr6", [OUT, BACK]), ("HG1#2#chr6:9-13", [BACK])]
)
def test_a_path_gives_its_steps(path, steps, read):
    assert arcs(read(GFA, gfa_path=path)) == steps


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (GFA, {"gfa_path": "hg1"}, "no path hg1; among its 5 are HG1#1#chr6"),
        (GFA, {"gfa_path": "HG1#2#chr6"}, "2 paths called.*HG1#2#chr6:0-4"),
        (GFA, {"gfa_path": "short"}, "line 8 of g visits one segment"),
        (GFA.replace("2-,1+", "2,1+"), {"gfa_path": "loop"}, "line 7 of g has a step without"),
        (GFA.replace(">1<2>1", "1<2>1"), {"gfa_path": "HG1#1#chr6"}, "line 9 of g has a step without"),
        (GFA + "L\t1\t+\t2\n", {}, "line 12 of g needs at least 5 fields"),
        (GFA + "L 1 + 2 + 0M\n", {}, "line 12 of g needs at least 5 fields, parted by tabs"),
        (GFA + "L\t1\t+\t2\tx\t*\n", {}, r"line 12 of g needs \+ or -"),
        (GFA.replace("1.1", "2.0"), {}, "GFA 2"),
        (GFA, {"source": 2}, "source= does not apply to g, which is GFA"),
    ],
)
def test_faults(text, options, message, read):
    with pytest.raises(InputError, match=message):
        read(text, **options)


def test_reading_the_links_of_a_file_with_paths_mentions_them(read, caplog):
    caplog.set_level("INFO", "eulerray")
    read(GFA.partition("\nP")[0])
    assert "gfa_path=" not in caplog.text
    read(GFA)
    assert "gfa_path=" in caplog.text
