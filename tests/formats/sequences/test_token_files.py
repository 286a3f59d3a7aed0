import pytest

from eulerray import InputError
from eulerray.formats.sequences.tokens import split_tokens


@pytest.fixture
def tokens(records):
    def read(content):
        found = records(content, tokens=True)
        return [(header, [token.decode() for token in split_tokens(text.encode())]) for header, text in found]

    return read


@pytest.mark.parametrize("separator", [" ", "\xa0", "\u3000", "\t", ",", ", ", "\n", "\r", ",\r\n", "\n\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_any_separator(tokens, caplog, separator, encoding):
    words = ["été", "Été", "10", "-1.5", "a>b", "C#", "LOCUS"]
    assert tokens(("# a comment\n" + separator.join(words)).encode(encoding)) == [("sequence", words)]
    assert not caplog.messages


def test_headers_divide_records(tokens):
    assert tokens(">a first\n1 2\n3\n>b\n>c\nx\n") == [("a first", ["1", "2", "3"]), ("b", []), ("c", ["x"])]


def test_what_may_be_a_comment_or_a_title_gets_a_notice(tokens, caplog):
    assert tokens("my bouts\n>a\nx\n# y\n; z\n") == [("a", ["x", "#", "y", ";", "z"])]
    assert [message.rpartition("/in")[2] for message in caplog.messages] == [
        ": skipped 2 tokens before the first header",
        ", line 4 is taken for tokens: # y",
    ]


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ("", "holds no tokens"),
        (" ,\n", "holds no tokens"),
        ("a\nb,>c\n", "line 2: a token cannot"),
        ("a\0b", "not text"),
    ],
)
def test_bad_files_are_refused_with_the_reason(tokens, content, complaint):
    with pytest.raises(InputError, match=complaint):
        tokens(content)
