"""Every call that 0.1.0 accepted still binds, to the same parameters and the same defaults."""

import inspect
from functools import reduce

import pytest

import eulerray

SAMPLING = (
    "*, seed=None, epsilon=1e-3, method='flip-repair', gadget='butterfly', tours_per_chain=None, start=None, "
    "trail=False, backend=None, address=None, workers=None, progress=None"
)
COLUMNS = "*, source=None, target=None, multiplicity=None, both_ways=False"
SIGNATURES = {
    "sample": f"graph, n=1, {SAMPLING}",
    "write_corpus": f"graph, path, n=None, {SAMPLING}",
    "read_graph": f"path, {COLUMNS}, header=None, separator=None, comments=None, encoding=None, gfa_path=None",
    "balance": "graph, *, cost=None, largest_component=False",
    "count": "graph, *, start=None, trail=False",
    "count_log10": "graph, *, start=None, trail=False",
    "count_shuffles": "graph",
    "sequence_graph": "path, k, record=None, circular=False",
    "shuffle": "sequence, k=2, n=1, *, seed=None, circular=False, keep='', method='auto', epsilon=1e-3, record_id=''",
    "shuffle_batch": (
        "sequences, k=2, n=1, *, length_axis=-1, alphabet_axis=None, seed=None, circular=False, keep=(), "
        "method='auto', epsilon=1e-3"
    ),
    "Graph.from_arcs": "tails, heads",
    "Graph.from_table": f"table, {COLUMNS}",
    "Graph.from_networkx": "graph, *, multiplicity=None, both_ways=False",
    "Graph.from_sparse": "matrix",
    "Graph.vertex": "self, label",
    "Graph.vertex_numbers": "self, tour",
    "Graph.vertices": "self, tour",
    "Graph.edges": "self, tour",
    "Graph.to_table": "self",
    "Corpus": "path, *, partial=False",
    "Corpus.batches": "self, size=None, *, start=0, stop=None",
    "Corpus.vertices": "self, index",
    "Corpus.sequence": "self, index",
    "Corpus.dataset": "self",
    "skew.weight": "matrix, subset, *, log=False",
    "skew.normaliser": "matrix, *, log=False",
    "skew.marginals": "matrix",
    "skew.sample": "matrix, n=1, *, seed=None, epsilon=1e-3",
    "skew.interlace_matrix": "graph, tour",
    "skew.flipped_tour": "graph, tour, flips",
    "skew.Coupling": "absent, present, probabilities",
    "skew.Measure.from_matrix": "matrix",
    "skew.Measure.from_weights": "size, weights",
    "skew.Measure.transition_matrix": "self",
    "skew.Measure.spectral_gap": "self",
    "skew.Measure.coupling": "self, element",
}
ERRORS = {"InputError", "NoTourError", "CorpusError", "RunError"}


def signature_of(parameters):
    return inspect.signature(eval(f"lambda {parameters}: None"))


def breaks(released, current):
    """The parameters over which a call that fitted `released` could fail, or mean something else."""
    now, places = current.parameters, list(current.parameters)

    def is_kept(place, old):
        new = now.get(old.name)
        if new is None or old.default not in (old.empty, new.default):
            return False
        if old.kind is old.KEYWORD_ONLY:
            return new.kind in (new.KEYWORD_ONLY, new.POSITIONAL_OR_KEYWORD)
        return new.kind is old.kind and places.index(old.name) == place

    lost = [old.name for place, old in enumerate(released.parameters.values()) if not is_kept(place, old)]
    added = [new for new in now.values() if new.name not in released.parameters]
    required = [
        new for new in added if new.default is new.empty and new.kind not in (new.VAR_KEYWORD, new.VAR_POSITIONAL)
    ]
    return lost + [new.name for new in required]


@pytest.mark.parametrize("name", SIGNATURES)
def test_a_signature_has_only_grown(name):
    call = reduce(getattr, name.split("."), eulerray)
    assert breaks(signature_of(SIGNATURES[name]), inspect.signature(call)) == []


@pytest.mark.parametrize(
    ("current", "broken"),
    [
        ("graph=None, n=1, more=0, *, other=0, seed=None", []),
        ("graph, n=1", ["seed"]),
        ("graph, n=2, *, seed=None", ["n"]),
        ("graph, n, *, seed=None", ["n"]),
        ("graph, more=0, n=1, *, seed=None", ["n"]),
        ("graph, *, n=1, seed=None", ["n"]),
        ("graph, /, n=1, *, seed=None", ["graph"]),
        ("graph, n=1, *, seed=None, more", ["more"]),
    ],
)
def test_the_comparison_tells_growth_from_breaks(current, broken):
    assert breaks(signature_of("graph, n=1, *, seed=None"), signature_of(current)) == broken


def test_star_imports_bring_every_name():
    for module, prefix, others in [("eulerray", "", {*ERRORS, "__version__"}), ("eulerray.skew", "skew.", set())]:
        names = {name.removeprefix(prefix).split(".")[0] for name in SIGNATURES if name.startswith(prefix)}
        imported = {}
        exec(f"from {module} import *", imported)
        assert names | others <= imported.keys()


def test_errors_are_caught_as_before():
    assert issubclass(eulerray.InputError, ValueError)
    assert issubclass(eulerray.NoTourError, eulerray.InputError)
    assert issubclass(eulerray.CorpusError, eulerray.InputError)
    assert issubclass(eulerray.RunError, RuntimeError)
