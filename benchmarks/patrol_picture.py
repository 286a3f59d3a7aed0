"""Draw `docs/img/patrol.png`, by running the examples of `docs/patrol.md`."""

import re
from contextlib import chdir
from pathlib import Path

DOCS = Path(__file__).resolve().parents[1] / "docs"


def main() -> None:
    examples = re.findall(r"(?s)```python\n(.*?)```", (DOCS / "patrol.md").read_text())
    with chdir(DOCS / "img"):
        exec("\n".join(examples), {})


if __name__ == "__main__":
    main()
