"""Compiled arithmetic on eights, against the same functions run by NumPy."""

import numpy as np
import pytest

from uncertain_ypr.models.kernels.eights import EIGHT, added_up, aligned, eight, eight_of, if_below, put
from uncertain_ypr.models.kernels.exponential import exp_of_eight
from uncertain_ypr.models.kernels.jit import compiled


def every_operation(x, y, out):
    total = eight_of(0.0)
    for i in range(0, x.size, EIGHT):
        a, b = eight(x, i), eight(y, i)
        total += a * b
        put(out[0], i, (a + b) / (3 - b) - 2 * a + 1 / (a + 0.5))
        put(out[1], i, if_below(a, 0.3, b, -1.0))
    return added_up(total)


def exponentials(x, out):
    for i in range(0, x.size, EIGHT):
        put(out, i, exp_of_eight(eight(x, i)))


def test_compiled_eights_do_what_numpy_does():
    x, y = np.random.default_rng(0).random((2, 32))
    ours, theirs = np.empty((2, 2, x.size))
    assert compiled(every_operation)(x, y, ours) == pytest.approx(every_operation(x, y, theirs), rel=1e-14)
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-14)
    np.testing.assert_equal(ours[1], np.where(x < 0.3, y, -1))


@pytest.mark.parametrize("form", [compiled, lambda function: function], ids=["compiled", "as NumPy"])
def test_the_exponential_of_eights_equals_the_librarys(form):
    x = np.concatenate([np.random.default_rng(0).uniform(-690, 700, 8000), np.linspace(-1, 1, 800)])
    out = np.empty(x.size + 1)[1:]  # which is not aligned
    form(exponentials)(x, out)
    np.testing.assert_array_max_ulp(out, np.exp(x), maxulp=2)
    with np.errstate(all="ignore"):
        form(exponentials)(np.repeat([-np.inf, -1e5, 0, np.nan], 2), out)
    np.testing.assert_equal(out[:EIGHT:2], [0, 0, 1, np.nan])


@pytest.mark.parametrize("shape", [(3, 24), (2, 5, 8), (0, 8)])
def test_an_aligned_array_starts_at_a_line_of_the_cache(shape):
    found = aligned(*shape)
    assert found.shape == shape
    assert found.flags.c_contiguous
    assert found.size == 0 or found.ctypes.data % 64 == 0
