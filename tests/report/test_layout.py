"""A figure's parts fit into it, and its painters load no more than they need."""

import numpy as np
import pytest
from helpers import python
from matplotlib.transforms import Bbox

from uncertain_ypr.report.figures.canvas import axes, colour_bar, house_style, lay_out, legend


@pytest.mark.parametrize("dpi", [150, 72], ids=["as PNG", "as SVG"])
@pytest.mark.parametrize("scale", [1e-4, 1, 1e6, 1e9])
@pytest.mark.parametrize("has_bar", [False, True])
def test_nothing_is_cut_off_or_covered(has_bar, scale, dpi):
    with house_style():
        figure, ax = axes("A label across that is long enough to be wrapped onto a second line", "A label that goes up")
        x = scale * np.linspace(0, 1, 5)
        if has_bar:
            colour_bar(figure, ax.contourf(x, x, np.add.outer(x, x)), "Yield\n(on two lines)")
        ax.set_title("A title", loc="left")
        legend(figure, [ax.plot(x, x, label=f"Line {i}")[0] for i in range(5)])
        lay_out(figure)
        figure.set_dpi(dpi)
        figure.draw_without_rendering()
        whole = [part.get_tightbbox() for part in (*figure.axes, *figure.legends)]
        texts = (ax.xaxis.label, ax.yaxis.label, *ax.get_xticklabels()[1:-1], *ax.get_yticklabels()[1:-1])
        parts = [ax.bbox, *whole[1:], *(text.get_window_extent() for text in texts[:2])]
        ticks = [text.get_window_extent() for text in texts[2:]]
    assert all(figure.bbox.contains(*corner) for box in whole for corner in (box.p0, box.p1))
    assert not any(box.count_overlaps(parts[:i] + ticks) for i, box in enumerate(parts))
    assert (Bbox.union(whole).size > 0.95 * figure.bbox.size).all()  # no room is wasted


def test_a_painter_loads_neither_scipy_nor_numba():
    code = (
        "import importlib, pkgutil, sys, uncertain_ypr.report.figures as figures\n"
        "for module in pkgutil.iter_modules(figures.__path__):\n"
        "    importlib.import_module(f'{figures.__name__}.{module.name}')\n"
        "print(sorted({'scipy', 'numba', 'pandas'} & set(sys.modules)))"
    )
    assert python(code) == "[]\n"
