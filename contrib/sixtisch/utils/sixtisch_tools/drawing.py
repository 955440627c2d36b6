# SPDX-License-Identifier: GPL-2.0-only
"""What all figures share: their style, their frames and the result files behind them."""

import math
import textwrap
from dataclasses import dataclass
from typing import Any, Optional, Sequence

import matplotlib
import pandas
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from .errors import UserError
from .study import RunResults, Scenario, Series

COLUMN, PAGE = 3.5, 7.2  # inches: one column of a journal's page, and both

# Okabe and Ito's colours, which the colour-blind can tell apart. In grey print, marker and dash
# tell series apart; the three cycles have different lengths, so combinations do not recur.
COLOURS = ("#D55E00", "#0072B2", "#009E73", "#000000", "#E69F00", "#CC79A7", "#56B4E9")
MARKERS = "os^DvPX<>hp"
_DASHES = ("-", (0, (4, 1.5)), (0, (5, 1.5, 1, 1.5)), (0, (1, 1)))
GUIDE = {"color": "0.35", "linewidth": 0.7, "linestyle": (0, (2, 2)), "zorder": 1}
_HOLLOW = {"marker": "o", "markersize": 8.5, "markerfacecolor": "none", "markeredgewidth": 0.7,
           "linestyle": "none", "color": "black", "zorder": 4}

matplotlib.rcdefaults()
matplotlib.rcParams.update({
    "font.size": 8, "axes.titlesize": 8, "legend.fontsize": 7, "xtick.labelsize": 7,
    "ytick.labelsize": 7, "figure.labelsize": 8, "axes.spines.top": False,
    "axes.spines.right": False, "axes.grid": True, "axes.axisbelow": True, "grid.color": "0.92",
    "grid.linewidth": 0.6, "axes.linewidth": 0.6, "axes.formatter.useoffset": False,
    "lines.linewidth": 1.2, "lines.markersize": 4, "legend.frameon": False,
    "legend.handlelength": 2.6, "legend.columnspacing": 1.0, "legend.handletextpad": 0.5,
    "savefig.dpi": 220, "figure.constrained_layout.hspace": 0.06,
    "pdf.fonttype": 42,  # publishers refuse the default, Type 3
    "text.parse_math": False,  # a label's dollar signs are text
})


class NoData(Exception):
    """The runs lack what a figure shows, so the report goes without it."""


@dataclass
class Drawing:
    """A figure, and what a reader must know about it."""

    figure: Any
    caption: str


def style(series: Series, dashed: bool = True) -> dict[str, Any]:
    """How a series is drawn."""
    return {"color": COLOURS[series.index % len(COLOURS)],
            "marker": MARKERS[series.index % len(MARKERS)],
            "linestyle": _DASHES[series.index % len(_DASHES)] if dashed else "none"}


def paper_style(series: Series) -> dict[str, Any]:
    """How the paper's value for a series is drawn: its marker, large and hollow."""
    return {**_HOLLOW, **style(series, dashed=False)}


def name(series: Series, width: int = 26) -> str:
    """A series' name, folded to fit a figure."""
    return "\n".join(textwrap.wrap(series.name, width, max_lines=3, placeholder="..."))


def new_figure(width: float, height: float) -> Any:
    """An empty figure of this size in inches."""
    return Figure(figsize=(width, height), layout="constrained")


def panels(count: int, most_columns: int, height: float, **shared: object) -> tuple[Any, list[Any]]:
    """A figure with `count` panels of this height, in rows."""
    columns = min(count, most_columns)
    rows = math.ceil(count / columns)
    wide = columns > 1 or most_columns == 1
    figure = new_figure(PAGE if wide else COLUMN * 1.3, rows * height + 0.5)
    axes = list(figure.subplots(rows, columns, squeeze=False, **shared).flat)
    for spare in axes[count:]:
        spare.remove()
    for last in axes[max(0, count - columns):count]:
        last.tick_params(labelbottom=True)
    return figure, axes[:count]


def key(**look: Any) -> Any:
    """A legend's sample of a line or marker."""
    return Line2D([], [], **look)


def legend(owner: Any, entries: Sequence[tuple[Any, str]], **place: Any) -> Any:
    """Add a legend. Matplotlib would drop a label that starts with "_", so text is set later."""
    box = owner.legend([handle for handle, _ in entries], ["x"] * len(entries), **place)
    for text, (_, label) in zip(box.get_texts(), entries):
        text.set_text(label)
    return box


def one_plot(scenario: Scenario, x: str, y: str, dashed: bool = True,
             with_paper: bool = False) -> tuple[Any, Any]:
    """A figure of one column's width, with a legend of the series above its axes."""
    entries = [(key(**style(series, dashed)), name(series)) for series in scenario.series]
    if with_paper:
        entries.append((key(**_HOLLOW), "Paper"))
    widest = max(len(line) for _, label in entries for line in label.split("\n"))
    columns = max(1, min(len(entries), 54 // (widest + 7)))
    columns = math.ceil(len(entries) / math.ceil(len(entries) / columns))
    lines = max(label.count("\n") + 1 for _, label in entries)
    band = 0.06 + (0.05 + 0.11 * lines) * math.ceil(len(entries) / columns)
    figure = new_figure(COLUMN, 2.4 + band)
    figure.get_layout_engine().set(rect=(0, 0, 1, 2.4 / (2.4 + band)))
    legend(figure, entries, loc="upper center", ncol=columns, borderaxespad=0.1)
    return figure, figure.add_subplot(xlabel=x, ylabel=y)


def read(run: RunResults, file: str, columns: Sequence[str], text: Sequence[str] = ()) -> Any:
    """Columns of numbers, and of text, from one of a run's CSV files."""
    path = run.path / file
    if not path.exists():
        raise NoData(f"{path} is missing")
    types = {**dict.fromkeys(columns, "float"), **dict.fromkeys(text, "str")}
    try:
        return pandas.read_csv(path, usecols=list(types), dtype=types)
    except ValueError as error:
        raise UserError(f"{path} is damaged: {' '.join(str(error).split())}") from None


def deadlines(scenario: Scenario) -> list[float]:
    """The series' values of maxDelay, in seconds."""
    return sorted({value for series in scenario.series
                   if not math.isnan(value := series.setting("maxDelay_s"))})


def mark_deadlines(axes: Any, scenario: Scenario, vertical: bool, height: float = 0) -> None:
    """Draw and name a line at maxDelay. A vertical one's name goes at this share of its height."""
    values = deadlines(scenario)
    for value in values:
        (axes.axvline if vertical else axes.axhline)(value, **GUIDE)
    if len(values) == 1:
        at, coordinates = (((values[0], height), ("data", "axes fraction")) if vertical
                           else ((0, values[0]), ("axes fraction", "data")))
        axes.annotate("maxDelay", at, xycoords=coordinates, xytext=(2, 1), va="bottom",
                      textcoords="offset points", fontsize=7, color=GUIDE["color"])


def target(series: Series) -> Optional[float]:
    """The share on time that BDPC aims at, 1 - sfMax, in per cent."""
    if not str(series.runs[0].config.get("sf")).startswith("bdpc"):
        return None
    return 100 * (1 - series.setting("sfMax"))


def mark_targets(axes: Any, scenario: Scenario) -> str:
    """Draw a line at each 1 - sfMax, and return what a caption should say of them."""
    marked = {value: series for series in reversed(scenario.series)
              if (value := target(series)) is not None}
    for value, series in marked.items():
        axes.axhline(value, **{**GUIDE, "color": style(series)["color"]})
    return " Horizontal dashed lines: 1 − sfMax." if marked else ""
