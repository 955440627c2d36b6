# SPDX-License-Identifier: GPL-2.0-only
"""Figures of the network as one run leaves it: each series' first seed."""

import math
from typing import Any

from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import Normalize
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from . import drawing as d
from . import measures as m
from .drawing import Drawing, NoData
from .study import RunResults, Scenario, Series

_MOST_NAMED_NODES = 60
_MOST_ARROWS = 300
_MOST_SCHEDULES = 24


def _title(series: Series, width: int = 26) -> str:
    seed = series.runs[0].config.get("RngRun")
    return d.name(series, width) + ("" if seed is None else f" (seed {seed})")


def _draw_network(axes: Any, run: RunResults, shading: Any) -> None:
    """Links, parents and nodes. With a `shading`, nodes show their latePaqs."""
    nodes = d.read(run, "nodes.csv", ["node", "parent", "root", "x", "y", "late_paqs"])
    nodes = nodes.dropna(subset=["x", "y"])
    place = {row.node: (row.x, row.y) for row in nodes.itertuples()}
    if len(set(place.values())) < 2:
        raise NoData("the nodes have no positions")
    links = d.read(run, "links.csv", ["source", "destination", "pdr"])
    pairs = {(min(a, b), max(a, b)) for a, b in zip(links["source"][links["pdr"] > 0],
                                                    links["destination"][links["pdr"] > 0])
             if a in place and b in place}
    axes.add_collection(LineCollection([(place[a], place[b]) for a, b in sorted(pairs)],
                                       colors="0.82", linewidths=0.5, zorder=1))
    size = max(2, min(13, 56 / math.sqrt(len(nodes))))  # a node's width in points
    routes = [(place[row.node], place[row.parent]) for row in nodes.itertuples()
              if row.parent in place]
    if len(routes) > _MOST_ARROWS:
        axes.add_collection(LineCollection(routes, colors="black", linewidths=0.5, zorder=2))
    else:
        for child, parent in routes:
            # A straight arrow along a column would pass for one from each node on its way.
            low, high = sorted((child[1], parent[1]))
            blocked = any(x == child[0] == parent[0] and low < y < high for x, y in place.values())
            axes.annotate("", parent, child, zorder=2, arrowprops={
                "connectionstyle": f"arc3,rad={0.3 if blocked else 0}",
                "arrowstyle": "-|>", "color": "black", "linewidth": size / 16,
                "shrinkA": size / 2, "shrinkB": size / 2, "mutation_scale": size * 0.55})
    shaded = [shading is not None and not math.isnan(late) for late in nodes["late_paqs"]]
    nodes["fill"] = [shading.to_rgba(100 * late) if known else (1, 1, 1, 1)
                     for late, known in zip(nodes["late_paqs"], shaded)]
    for root, rows in nodes.groupby("root"):
        axes.scatter(rows["x"], rows["y"], s=size ** 2, c=list(rows["fill"]), edgecolors="black",
                     marker="s" if root else "o", linewidths=0.6, zorder=3, clip_on=False)
    for row, known in zip(nodes.itertuples(), shaded) if len(nodes) <= _MOST_NAMED_NODES else []:
        text = f"{100 * row.late_paqs:.0f}" if known else "" if shading else f"{row.node:.0f}"
        axes.text(row.x, row.y, text, ha="center", va="center_baseline", fontsize=size * 0.48,
                  color="white" if known and row.late_paqs > 0.45 else "black", zorder=4)
    axes.margins(0.06, 0.12)
    axes.set_axis_off()


def _networks(scenario: Scenario, shading: Any) -> tuple[Any, list[Any]]:
    crowded = any(series.runs[0].value("nodes") > 20 for series in scenario.series)
    figure, panels = d.panels(len(scenario.series), 2 if crowded else 3, 3 if crowded else 1.4)
    for axes, series in zip(panels, scenario.series):
        _draw_network(axes, series.runs[0], shading)
        axes.set_title(_title(series))
    return figure, panels


def topology(scenario: Scenario) -> Drawing:
    """The links and the DODAG."""
    return Drawing(_networks(scenario, None)[0], "The links (grey) and the DODAG (black, from "
                   "child to parent) at the end of a run. A root is square.")


def late_paqs_on_topology(scenario: Scenario) -> Drawing:
    """latePaqs on the DODAG."""
    shading = ScalarMappable(Normalize(0, 100), colormaps["cividis_r"])
    figure, panels = _networks(scenario, shading)
    figure.colorbar(shading, ax=panels, label=m.LATE_PAQS.heading, fraction=0.03, pad=0.02,
                    aspect=20)
    return Drawing(figure, "latePaqs on the DODAG: of the packets that each node handed on, the "
                   "percentage that its parent found late. White: no value.")


# Light, middle and dark, so that they differ in grey too.
_USES = {"one": ("#56B4E9", "One transmitter"), "many": ("#A03800", "Several transmitters"),
         "shared": ("#000000", "Shared"), "listen": ("#F0E442", "Listening only")}


def cell_uses(run: RunResults) -> dict[tuple[int, int], dict[tuple[int, int], str]]:
    """For each slotframe's handle and length, how each (slot, channel offset) is used."""
    cells = d.read(run, "schedule.csv", ["node", "slotframe", "slotframe_length", "slot",
                                         "channel"], ["options"]).dropna()
    senders: dict[tuple[int, int, int, int], set[float]] = {}
    shared = set()
    for cell in cells.itertuples():
        where = int(cell.slotframe), int(cell.slotframe_length), int(cell.slot), int(cell.channel)
        options = cell.options.split("|")
        senders.setdefault(where, set()).update([cell.node] if "TX" in options else [])
        if "SHARED" in options:
            shared.add(where)
    uses: dict[tuple[int, int], dict[tuple[int, int], str]] = {}
    for where, nodes in sorted(senders.items()):
        uses.setdefault(where[:2], {})[where[2:]] = (
            "shared" if where in shared else ("listen", "one", "many")[min(len(nodes), 2)])
    return uses


def _grids(series: Series) -> list[tuple[str, int, dict[tuple[int, int], str]]]:
    """Slotframes of one length repeat together, so they share a grid."""
    by_length: dict[int, dict[tuple[int, int], str]] = {}
    # Where two slotframes use a place, the lower handle has priority, so it is drawn.
    for (_, length), uses in sorted(cell_uses(series.runs[0]).items(), reverse=True):
        by_length.setdefault(length, {}).update(uses)
    return [(_title(series, 70) + (f", slotframe of {length} slots" if len(by_length) > 1 else ""),
             length, uses) for length, uses in sorted(by_length.items())]


def schedule(scenario: Scenario) -> Drawing:
    """The schedule as a grid of slots by channel offsets."""
    grids = [grid for series in scenario.series for grid in _grids(series)]
    if not grids:
        raise NoData("no node has a cell")
    left_out = max(0, len(grids) - _MOST_SCHEDULES)
    figure, panels = d.panels(len(grids) - left_out, 1, 1.4)
    for axes, (title, length, uses) in zip(panels, grids):
        channels = max(16, 1 + max(channel for _, channel in uses))
        squares = [[(slot + dx, channel + dy) for dx, dy in ((-.5, -.5), (.5, -.5), (.5, .5),
                                                             (-.5, .5))] for slot, channel in uses]
        axes.add_collection(PolyCollection(
            squares, facecolors=[_USES[use][0] for use in uses.values()], edgecolors="0.2",
            linewidths=0.3, zorder=3))
        axes.grid(False)
        if length <= 200:
            axes.vlines([slot - 0.5 for slot in range(length)], -0.5, channels - 0.5, "0.9",
                        linewidth=0.3)
        axes.hlines([row - 0.5 for row in range(channels)], -0.5, length - 0.5, "0.9",
                    linewidth=0.3)
        axes.set(xlim=(-0.5, length - 0.5), ylim=(-0.5, channels - 0.5), ylabel="Channel offset")
        axes.set_title(title, loc="left")
        axes.spines[:].set_visible(True)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    panels[-1].set_xlabel("Slot offset")
    band = 0.22 / figure.get_figheight()
    figure.get_layout_engine().set(rect=(0, 0, 1, 1 - band))
    d.legend(figure, [(Patch(facecolor=colour, edgecolor="0.2", linewidth=0.3), label)
                      for colour, label in _USES.values()], loc="upper center", ncol=len(_USES),
             handlelength=0.8, borderaxespad=0.1)
    return Drawing(figure, "All nodes' cells at the end of a run. Transmitters that use one cell "
                   "collide only if they are in range of the same receiver."
                   + (f" {left_out} more grids are left out." if left_out else ""))
