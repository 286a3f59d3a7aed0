"""Reading a file of sequences, a record at a time. The content shows the format, whatever the file is called."""

from collections.abc import Generator

from eulerray.base.errors import FormatError
from eulerray.base.storage import Place
from eulerray.base.text import option
from eulerray.formats.sequences.biopython import biopython_records, format_of
from eulerray.formats.sequences.fasta import fasta_records
from eulerray.formats.sequences.lines import numbered_lines
from eulerray.formats.sequences.records import Record
from eulerray.formats.sequences.tokens import token_records
from eulerray.formats.streams import as_utf8, display_name, open_bytes

_OTHER_FORMATS = {b"@HD\t": "SAM", b"@SQ\t": "SAM", b"BAM\x01": "BAM", b"CRAM\x02": "CRAM", b"CRAM\x03": "CRAM"}


def read_records(place: Place, tokens: bool = False) -> Generator[Record, None, None]:
    """At least one record, or a `FormatError`. With `tokens`, see `token_records`."""
    name = display_name(place)
    with open_bytes(place) as stream:
        text = as_utf8(stream, name)
        head = text.peek()
        for start, title in _OTHER_FORMATS.items():
            if head.startswith(start):
                raise FormatError(f"{name} looks like {title}: convert it to FASTA or FASTQ")
        if not tokens and (kind := format_of(head)):
            yield from biopython_records(text, kind, name)
        elif b"\0" in head:
            advice = f"Drop {option('tokens', True)}, or give text." if tokens else "Give FASTA or FASTQ."
            raise FormatError(f"{name} holds no sequences: it is not text. {advice}")
        else:
            yield from (token_records if tokens else fasta_records)(numbered_lines(text, name, not tokens), name)
