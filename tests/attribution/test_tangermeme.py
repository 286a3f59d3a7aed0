"""`references` with PyTorch and the real `deep_lift_shap`. They are large, so `make attribution` runs these."""

import re
from pathlib import Path

import numpy as np
import pytest

import eulerray
from tests.shuffles.naive import all_shuffles
from tests.support.law import THRESHOLD, uniformity_p_value

pytest.importorskip("tangermeme", reason="`make attribution` runs these")

import torch
from tangermeme.deep_lift_shap import deep_lift_shap
from tangermeme.ersatz import dinucleotide_shuffle
from tangermeme.utils import characters, one_hot_encode, random_one_hot

X = random_one_hot((3, 4, 60), random_state=0).float()


@pytest.fixture
def model():
    torch.manual_seed(0)
    return torch.nn.Sequential(torch.nn.Conv1d(4, 8, 5), torch.nn.ReLU(), torch.nn.Flatten(), torch.nn.LazyLinear(1))


def attribute(model, x, **options):
    model(x)  # settles the size of the last layer
    return deep_lift_shap(model, x, device="cpu", return_references=True, **options)


def pairs(x):
    return torch.einsum("...ai,...bi->...ab", x[..., :-1], x[..., 1:])


@pytest.mark.parametrize("random_state", [None, 1])
def test_attributions_add_up_to_the_difference_from_our_references(model, random_state):
    attributions, used = attribute(model, X, references=eulerray.references, random_state=random_state)
    assert used.shape == (3, 20, 4, 60)
    assert (pairs(used) == pairs(X)[:, None]).all()
    assert len(used.flatten(0, 1).unique(dim=0)) == 60
    differences = model(X)[:, 0] - model(used.flatten(0, 1)).reshape(3, 20).mean(1)
    assert differences.abs().min() > 1e-3
    assert torch.allclose(attributions.sum((1, 2)), differences, atol=1e-5)


def test_a_seed_replays_whatever_the_size_of_a_batch(model):
    one, other = (attribute(model, X, references=eulerray.references, random_state=2, batch_size=n) for n in (7, 32))
    assert torch.equal(one.references, other.references)


def test_our_references_are_uniform_and_tangermeme_s_own_are_not(model):
    text = "ACCCACGATGATA"
    x, outcomes = one_hot_encode(text)[None].float(), all_shuffles(text, 2)

    def uniformity(shuffler):
        _, used = attribute(model, x, references=shuffler, n_shuffles=1500, batch_size=500, random_state=3)
        return uniformity_p_value(map(characters, used[0]), outcomes)

    assert uniformity(eulerray.references) > THRESHOLD > uniformity(dinucleotide_shuffle)


@pytest.mark.parametrize(("start", "end"), [(0, -1), (10, 40), (10, -10), (-40, -1), (5, 60), (5, 99)])
def test_start_and_end_mean_what_tangermeme_means(start, end):
    ours, theirs = (
        (shuffler(X, start=start, end=end, n=50, random_state=4) != X[:, None]).sum((0, 1, 2)).nonzero()
        for shuffler in (eulerray.references, dinucleotide_shuffle)
    )
    # Its shuffler keeps each letter's last successor last, and so never moves the letter before the last.
    assert ours.ravel().tolist() == [*theirs.ravel().tolist(), theirs.max() + 1]


@pytest.mark.parametrize("dtype", [torch.int8, torch.bool, torch.float16, torch.bfloat16, torch.float64])
def test_a_tensor_comes_back_in_its_type(dtype):
    result = eulerray.references(X.to(dtype), random_state=5)
    assert (result.dtype, result.device) == (dtype, X.device)
    assert np.array_equal(result.float(), eulerray.references(X.numpy(), random_state=5))


def test_a_tensor_may_have_a_gradient_or_other_strides():
    expected = eulerray.references(X, random_state=6)
    for x in (X.clone().requires_grad_(), X.mT.contiguous().mT):
        assert torch.equal(eulerray.references(x, random_state=torch.tensor(6)), expected)


def test_a_tensor_goes_back_to_its_device():
    class Elsewhere(torch.Tensor):
        """It has its values here, and claims the one other device that every machine has."""

        is_cpu, device = False, torch.device("meta")

    assert eulerray.references(X.as_subclass(Elsewhere)).is_meta


def test_a_tensor_without_values_is_refused():
    with pytest.raises(eulerray.InputError, match="cannot read this tensor"):
        eulerray.references(X.to("meta"))


def test_the_example_in_the_manual(model):
    page = (Path(__file__).parents[2] / "docs/null-models.md").read_text()
    model(X)
    names = {"eulerray": eulerray, "model": model, "X": X}
    exec(re.search(r"```python\n(from tangermeme.*?)```", page, re.DOTALL)[1], names)
    assert names["attributions"].shape == X.shape
