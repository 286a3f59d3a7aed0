import pytest

FILES = {
    "triangle.csv": "from,to\na,b\nb,a\nb,c\nc,b\nc,a\na,c\n",  # three tours
    "path.csv": "from,to\na,b\nb,c\n",
    "streets.csv": "from,to,km\na,b,1\nb,c,1\nc,a,9\na,c,5\nc,b,1\nb,a,1\na,c,5\nc,d,1\n",
    "sites.fa": ">site a promoter\nACCCACGATGATAggattacaNNGATTACA\n>short\nACAGA\n",
}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder, with a few inputs."""
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    monkeypatch.chdir(tmp_path)
    return tmp_path
