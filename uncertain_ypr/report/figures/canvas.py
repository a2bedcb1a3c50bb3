"""The look of every figure, and saving one."""

import contextlib
import io
import math
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from uncertain_ypr.report.picture import Picture

# Okabe and Ito's colours, which people with any kind of colour blindness can tell apart.
BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9"
YELLOW = "#F0E442"
INK, GREY = "#1c2733", "#66717d"
SERIES = (ORANGE, GREEN, PURPLE, VERMILION, SKY, GREY)
WIDTH = 4.7  # inches
_LETTERS_PER_INCH_ACROSS, _LETTERS_PER_INCH_UP = 10.5, 9.5  # at which an axis' label is wrapped
_LEGEND_LINE_HEIGHT = 0.19  # inches
_ZERO_WIDTH_SPACE = "\u200b"

_STYLE: Any = {
    "axes.edgecolor": GREY,
    "axes.formatter.limits": (-5, 7),
    "axes.formatter.useoffset": False,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titley": 1.0,  # or else the axes are measured to place it
    "figure.constrained_layout.h_pad": 0.06,  # inches, as text is a little taller in an SVG than where it is measured
    "figure.dpi": 150,
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "font.size": 9.5,
    "legend.fontsize": 9,
    "legend.frameon": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "uncertain-ypr",
    "text.parse_math": False,  # a $ in a user's name is a dollar sign
    "text.usetex": False,
}


@dataclass(frozen=True)
class Plot:
    name: str
    caption: str
    figure: Figure


@contextlib.contextmanager
def house_style() -> Iterator[None]:
    """Our settings over matplotlib's defaults, whatever the user's are."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        warnings.filterwarnings(
            "ignore", "Glyph .* missing|Matplotlib currently does not support"
        )  # the SVG has the text
        yield


def axes(xlabel: str, ylabel: str = "", height: float = 3.4, width: float = WIDTH) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(width, height), layout="constrained")
    FigureCanvasAgg(figure)
    ax = figure.add_subplot()
    ax.set_xlabel(textwrap.fill(xlabel, int(width * _LETTERS_PER_INCH_ACROSS)))
    ax.set_ylabel(textwrap.fill(ylabel, int(height * _LETTERS_PER_INCH_UP)))
    ax.locator_params(nbins=6)
    return figure, ax


def short(text: str, width: int = 28) -> str:
    """A user's name for something, on at most two lines."""
    printable = "".join(c if c.isprintable() else " " for c in text)
    wrapped = textwrap.fill(printable, width, max_lines=2, placeholder="…")
    # Matplotlib leaves a label out of the legend if it starts with an underscore.
    return _ZERO_WIDTH_SPACE + wrapped if text.startswith("_") else wrapped


def legend(figure: Figure, handles: Sequence[Any], columns: int = 2) -> None:
    """Under the axes, where it covers nothing. The figure grows to make room."""
    lines = max(handle.get_label().count("\n") + 1 for handle in handles)
    rows = math.ceil(len(handles) / columns)
    figure.set_figheight(figure.get_figheight() + _LEGEND_LINE_HEIGHT * lines * rows)
    figure.legend(handles=handles, loc="outside lower center", ncols=columns, columnspacing=1.2, handletextpad=0.5)


def colour_bar(figure: Figure, colours: Any, label: str, **options: Any) -> None:
    """At the right of the figure's one set of axes."""
    figure.colorbar(colours, ax=figure.axes[0], label=label, **options)


def lay_out(figure: Figure) -> None:
    """Make room for the labels and the legend once. Matplotlib would otherwise do so for each file that is saved."""
    ConstrainedLayoutEngine().execute(figure)
    figure.set_layout_engine(None)


def render(plot: Plot) -> Picture:
    figure = plot.figure
    lay_out(figure)
    png, svg = io.BytesIO(), io.BytesIO()
    figure.savefig(png, format="png", pil_kwargs={"compress_level": 3})
    figure.savefig(svg, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return Picture(name=plot.name, caption=plot.caption, svg=svg.getvalue(), png=png.getvalue())


def trial() -> Iterator[Plot]:
    """Drawing it loads the fonts and the back ends."""
    yield Plot("trial", "", axes("x")[0])
