"""Fit a figure's axes, colour bar and legend into it, measuring each once.

Matplotlib's own layouts measure everything twice, and each file that is saved measures the ticks again to place the
labels. For one set of axes, the margins do not depend on its size.
"""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import FixedLocator
from matplotlib.transforms import Bbox, ScaledTranslation

COLOUR_BAR = "colour bar"  # the label of such axes
_PAD, _BAR_GAP, _BAR_WIDTH = 0.05, 0.14, 0.14  # inches


def _margins(ax: Axes, renderer: Any) -> tuple[float, float, float, float]:
    """In pixels, at the left, bottom, right and top. The ticks and labels then stay as they were measured."""
    dpi, inches, inner = ax.figure.dpi, ax.figure.dpi_scale_trans, ax.bbox
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(FixedLocator(axis.get_majorticklocs().tolist()))
    unclipped = [line for line in ax.lines if not line.get_clip_on()]
    outer = ax.get_tightbbox(renderer, bbox_extra_artists=unclipped, for_layout_only=True) or inner
    below, beside = ax.xaxis.label.get_position()[1] - inner.y0, ax.yaxis.label.get_position()[0]
    side = float(ax.get_label() == COLOUR_BAR)  # whose label is at its right
    beside -= inner.x0 + side * inner.width
    ax.xaxis.set_label_coords(0.5, 0, ax.transAxes + ScaledTranslation(0, below / dpi, inches))
    ax.yaxis.set_label_coords(side, 0.5, ax.transAxes + ScaledTranslation(beside / dpi, 0, inches))
    return inner.x0 - outer.x0, inner.y0 - outer.y0, outer.x1 - inner.x1, outer.y1 - inner.y1


def lay_out(figure: Figure) -> None:
    """Any legend is at the bottom. A figure of several panels goes to matplotlib's layout."""
    ax, *others = figure.axes
    if any(other.get_label() != COLOUR_BAR for other in others):
        ConstrainedLayoutEngine().execute(figure)
        return
    renderer = figure.canvas.get_renderer()  # type: ignore[attr-defined]
    pad, gap, bar_width = (figure.dpi * inches for inches in (_PAD, _BAR_GAP, _BAR_WIDTH))
    floor = max((legend.get_window_extent(renderer).y1 + pad for legend in figure.legends), default=0)
    left, bottom, right, top = _margins(ax, renderer)
    x0, x1 = pad + left, figure.bbox.x1 - pad - right
    for bar in others:
        _, own_bottom, own_right, own_top = _margins(bar, renderer)
        bottom, top, x1 = max(bottom, own_bottom), max(top, own_top), x1 - own_right - bar_width - gap
    y0, y1, to_figure = floor + pad + bottom, figure.bbox.y1 - pad - top, figure.transFigure.inverted()
    ax.set_position(Bbox.from_extents(x0, y0, x1, y1).transformed(to_figure))
    for bar in others:
        bar.set_position(Bbox.from_bounds(x1 + right + gap, y0, bar_width, y1 - y0).transformed(to_figure))
