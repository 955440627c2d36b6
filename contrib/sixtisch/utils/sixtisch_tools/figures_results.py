# SPDX-License-Identifier: GPL-2.0-only
"""Figures of results over seeds."""

import math
from typing import Any, Sequence

import pandas
from matplotlib.ticker import MaxNLocator

from . import drawing as d
from . import measures as m
from .drawing import Drawing, NoData
from .study import Scenario, Series

_MOST_BANDS = 4  # more would hide one another
_LOG_RATIO = 40
_PAPER_MARKS = " Large hollow marks: the paper's means."
_BAR = {"capsize": 2, "elinewidth": 0.8, "capthick": 0.8}


def _require(scenario: Scenario, *measures: m.Measure) -> None:
    for measure in measures:
        if not any(series.estimate(measure.key).count for series in scenario.series):
            raise NoData(f"no run has a value for {measure.key}")


def _values(series: Series, measure: m.Measure) -> list[float]:
    return [run.value(measure.key) * measure.scale for run in series.runs]


def _series_rows(scenario: Scenario, measures: Sequence[m.Measure]) -> tuple[Any, list[Any]]:
    """A panel for each measure, with the series named down the side."""
    names = [d.name(series) for series in scenario.series]
    step = 0.08 + 0.12 * max(name.count("\n") + 1 for name in names)
    figure, panels = d.panels(len(measures), 3, 0.5 + step * len(names), sharey=True)
    for axes, measure in zip(panels, measures):
        axes.set(xlabel=measure.heading, ylim=(len(names) - 0.5, -0.5))
        axes.set_yticks(range(len(names)), names)
        axes.tick_params(labelbottom=True)
        axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    return figure, panels


def _mark_paper(axes: Any, scenario: Scenario, measure: m.Measure) -> bool:
    """In a panel of `_series_rows`, mark the paper's values. Return whether there are any."""
    marks = [(value, row, series) for row, series in enumerate(scenario.series)
             if (value := series.published.get((measure.key, None))) is not None]
    for value, row, series in marks:
        axes.plot(value * measure.scale, row, **d.paper_style(series))
    return bool(marks)


def _set_scale(axes: Any, axis: str, measure: m.Measure, means: Sequence[float]) -> None:
    """From zero; or logarithmic for times so far apart that the short ones would merge."""
    known = [mean for mean in means if not math.isnan(mean)]
    if measure.unit == "s" and known and 0 < _LOG_RATIO * min(known) < max(known):
        axes.set(**{f"{axis}scale": "log", f"{axis}lim": (min(known) / 1.6, max(known) * 1.6)})
        getattr(axes, f"{axis}axis").set_major_formatter("{x:g}")
    else:
        end = 104 if measure.unit == "%" else 1.04 * getattr(axes, f"get_{axis}lim")()[1]
        axes.set(**{f"{axis}lim": (-0.035 * end, end)})


def overview(scenario: Scenario) -> Drawing:
    """The main measures with their confidence intervals."""
    _require(scenario, m.SENT)
    figure, panels = _series_rows(scenario, list(m.RANKED))
    marked = False
    for axes, measure in zip(panels, m.RANKED):
        for row, series in enumerate(scenario.series):
            estimate = series.estimate(measure.key)
            axes.errorbar(estimate.mean * measure.scale, row, xerr=_bar(estimate.ci95, measure),
                          **d.style(series, False), **_BAR)
        marked |= _mark_paper(axes, scenario, measure)
        _set_scale(axes, "x", measure, [s.estimate(measure.key).mean for s in scenario.series])
    return Drawing(figure, "Means over seeds, with 95% confidence intervals. Jitter is the "
                   "standard deviation of a run's delays." + marked * _PAPER_MARKS)


def _bar(half_width: float, measure: m.Measure) -> Any:
    return None if math.isnan(half_width) else half_width * measure.scale


def tradeoff(scenario: Scenario) -> Drawing:
    """On-time delivery against the worst node's lifetime."""
    x, y = m.WORST_LIFETIME, m.ON_TIME_OF_SENT
    _require(scenario, x, y)
    figure, axes = d.one_plot(scenario, x.heading, y.heading, dashed=False)
    for series in scenario.series:
        life, on_time = series.estimate(x.key), series.estimate(y.key)
        axes.errorbar(life.mean, on_time.mean * y.scale, xerr=_bar(life.ci95, x),
                      yerr=_bar(on_time.ci95, y), markersize=5, **d.style(series, False), **_BAR)
    axes.set(xlim=(0, axes.get_xlim()[1] * 1.03), ylim=(-3, 104))
    return Drawing(figure, "On-time delivery against the worst node's lifetime, with 95% "
                   "confidence intervals. Up and to the right is better.")


def by_group(measure: m.Measure, caption: str, scenario: Scenario) -> Drawing:
    """One measure from group to group."""
    estimates = [[series.estimate(measure.key, group) for group in series.groups]
                 for series in scenario.series]
    if not any(estimate.count for row in estimates for estimate in row):
        raise NoData(f"no group has a value for {measure.key}")
    marks = [(group, value * measure.scale, series) for series in scenario.series
             for (key, group), value in series.published.items() if key == measure.key]
    figure, axes = d.one_plot(scenario, "Group (hops from the root)", measure.heading,
                              with_paper=bool(marks))
    banded = len(scenario.series) <= _MOST_BANDS
    for series, row in zip(scenario.series, estimates):
        means, deviations, bars = (
            pandas.Series([getattr(estimate, part) * measure.scale for estimate in row],
                          dtype=float) for part in ("mean", "deviation", "ci95"))
        look = d.style(series)
        axes.errorbar(series.groups, means, yerr=bars if bars.notna().any() else None, **look,
                      **_BAR)
        if banded:
            _band(axes, series.groups, means, deviations, look["color"],
                  most=100 if measure.unit == "%" else math.inf)
    for group, value, series in marks:
        axes.plot(group, value, **d.paper_style(series))
    if measure.unit == "s":
        d.mark_deadlines(axes, scenario, vertical=False)
    _set_scale(axes, "y", measure, [estimate.mean for row in estimates for estimate in row])
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if any(len(series.runs) > 1 for series in scenario.series):
        caption += " Bars: 95% confidence interval."
        caption += banded * " Band: standard deviation over seeds."
    return Drawing(figure, caption + bool(marks) * _PAPER_MARKS)


def _band(axes: Any, x: Any, means: Any, deviations: Any, colour: str,
          most: float = math.inf) -> None:
    axes.fill_between(x, (means - deviations).clip(lower=0), (means + deviations).clip(upper=most),
                      color=colour, alpha=0.15, linewidth=0)


def late_against_late(scenario: Scenario) -> Drawing:
    """Each node's latePaqs against its lateAtRoot."""
    nodes = [pandas.concat(d.read(run, "nodes.csv", ["group", "late_paqs", "late_at_root"])
                           for run in series.runs).dropna() for series in scenario.series]
    groups = sorted({int(group) for table in nodes for group in table["group"]})
    if not groups:
        raise NoData("no node has both late_paqs and late_at_root")
    looks = {group: {"color": d.COLOURS[i % len(d.COLOURS)], "linestyle": "none",
                     "marker": d.MARKERS[i % len(d.MARKERS)], "markerfacecolor": "none",
                     "markersize": 3.5, "markeredgewidth": 0.6} for i, group in enumerate(groups)}
    figure, panels = d.panels(len(nodes), 3, 1.9, sharex=True, sharey=True)
    for axes, series, table in zip(panels, scenario.series, nodes):
        for group, rows in table.groupby("group"):
            axes.plot(100 * rows["late_paqs"], 100 * rows["late_at_root"], **looks[group])
        axes.set(title=d.name(series), xlim=(-4, 104), ylim=(-4, 104))
    figure.supxlabel(m.LATE_PAQS.heading)
    figure.supylabel(m.LATE_AT_ROOT.heading)
    d.legend(panels[min(len(panels), 3) - 1],
             [(d.key(**look), str(group)) for group, look in looks.items()], title="Group",
             loc="upper left", bbox_to_anchor=(1, 1), handlelength=1,
             ncol=math.ceil(len(groups) / 10))
    return Drawing(figure, "latePaqs against lateAtRoot: a point for each node in each run.")


def delay_counts(series: Series) -> Any:
    """How many packets of all the runs arrived with each delay in seconds, in rising order."""
    slot = series.setting("slot_duration_s")
    if math.isnan(slot):
        raise NoData("the runs do not give slot_duration_s")
    tables = (d.read(run, "packets.csv", ["sent_asn", "received_asn"]) for run in series.runs)
    counts = pandas.concat((table["received_asn"] - table["sent_asn"]).value_counts()
                           for table in tables).groupby(level=0).sum()
    return counts.set_axis(counts.index * slot)


def _delays(scenario: Scenario) -> tuple[list[tuple[Series, Any]], float, str]:
    """The series that have delays, where to end their axis, and a caption's words on that."""
    found = [(series, counts) for series in scenario.series
             if len(counts := delay_counts(series))]
    if not found:
        raise NoData("no packet arrived")
    end = max(counts.index[counts.cumsum() >= 0.99 * counts.sum()][0] for _, counts in found)
    if deadlines := d.deadlines(scenario):  # one slow series must not squeeze the others flat
        end = min(max(end, 1.3 * deadlines[-1]), 6 * deadlines[-1])
    end = max(end, found[0][0].setting("slot_duration_s"))
    beyond, worst = max((counts[counts.index > end].sum() / counts.sum(), series.name)
                        for series, counts in found)
    return found, end, (f" At most {100 * beyond:.2g}% of a series' packets ({worst}) lie beyond "
                        "the axis." if beyond else "")


def delay_histogram(scenario: Scenario) -> Drawing:
    """The distribution of the delay."""
    found, end, beyond = _delays(scenario)
    # Whole slots to a bin, or bins that hold one slot more would stand out.
    slot = max(series.setting("slot_duration_s") for series, _ in found)
    width = slot * math.ceil(end / slot / 50)
    bins = math.ceil(end / width) + 1
    figure, axes = d.one_plot(scenario, "End-to-end delay (s)",
                              f"Packets received (% per {width:g} s)")
    for series, counts in found:
        shares = (100 * counts / counts.sum()).groupby((counts.index / width + 1e-6).astype(int))
        axes.plot([(i + 0.5) * width for i in range(bins)],
                  shares.sum().reindex(range(bins), fill_value=0), drawstyle="steps-mid",
                  markevery=(2 + series.index % 8, 8), markersize=3, linewidth=1,
                  **d.style(series))
    d.mark_deadlines(axes, scenario, vertical=True, height=0.92)
    axes.set(xlim=(0, end), ylim=(0, None))
    return Drawing(figure, "Histogram of the delay of the packets received in all runs." + beyond)


def delay_cdf(scenario: Scenario) -> Drawing:
    """The cumulative distribution of the delay."""
    found, end, beyond = _delays(scenario)
    figure, axes = d.one_plot(scenario, "End-to-end delay (s)", "Packets received within it (%)")
    grid = [end * i / 400 for i in range(401)]
    for series, counts in found:
        shares = (100 * counts.cumsum() / counts.sum()).reindex(grid, method="ffill").fillna(0)
        axes.plot(grid, shares, markevery=(15 + 11 * series.index % 50, 50), **d.style(series))
    d.mark_deadlines(axes, scenario, vertical=True, height=0.03)
    axes.set(xlim=(0, end), ylim=(0, 103))
    return Drawing(figure, "Cumulative distribution of the delay of the packets received in all "
                   "runs." + d.mark_targets(axes, scenario) + beyond)


def delivery_boxes(scenario: Scenario) -> Drawing:
    """Delivery without and with the deadline."""
    measures = (m.DELIVERED, m.ON_TIME_OF_RECEIVED)
    _require(scenario, m.DELIVERED)
    figure, panels = _series_rows(scenario, measures)
    marked = False
    for axes, measure in zip(panels, measures):
        for row, series in enumerate(scenario.series):
            colour = d.style(series)["color"]
            axes.boxplot([[value for value in _values(series, measure) if not math.isnan(value)]],
                         positions=[row], vert=False, widths=0.6, manage_ticks=False,
                         patch_artist=True, medianprops={"color": "black"},
                         boxprops={"facecolor": colour + "55", "edgecolor": colour},
                         flierprops={"markersize": 2.5, "markeredgewidth": 0.6})
        marked |= _mark_paper(axes, scenario, measure)
    return Drawing(figure, "Delivery without the deadline, and with it, over seeds: median, "
                   "quartiles, and whiskers up to 1.5 times the box."
                   + marked * _PAPER_MARKS)


def delivery_joint(scenario: Scenario) -> Drawing:
    """Each run's delivery against its share on time."""
    x, y = m.DELIVERED, m.ON_TIME_OF_RECEIVED
    _require(scenario, x, y)
    theirs = [series for series in scenario.series if series.published]
    figure, axes = d.one_plot(scenario, x.heading, y.heading, False, with_paper=bool(theirs))
    for series in scenario.series:
        axes.plot(_values(series, x), _values(series, y), alpha=0.7, markeredgewidth=0,
                  **d.style(series, False))
    for series in theirs:
        axes.plot(*(100 * series.published[measure.key, None] for measure in (x, y)),
                  **d.paper_style(series))
    axes.set_ylim(-3, 104)
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    return Drawing(figure, "Delivery against the share on time: a point for each run."
                   + d.mark_targets(axes, scenario) + bool(theirs) * _PAPER_MARKS)


def cells_over_time(scenario: Scenario) -> Drawing:
    """The network's dedicated TX cells as the run goes on."""
    figure, axes = d.one_plot(scenario, "Time (slotframes)", "Dedicated TX cells, all nodes")
    banded = len(scenario.series) <= _MOST_BANDS
    for series in scenario.series:
        runs = pandas.concat([d.read(run, "cells.csv", ["slotframe", "tx_cells"])
                              .groupby("slotframe")["tx_cells"].sum() for run in series.runs],
                             axis=1).sort_index()
        look, every = d.style(series), max(1, len(runs) // 8)
        axes.plot(runs.index, runs.mean(axis=1), markevery=(3 * series.index % every, every),
                  **look)
        if banded:
            _band(axes, runs.index, runs.mean(axis=1), runs.std(axis=1), look["color"])
    axes.set(xlim=(0, None), ylim=(0, None))
    banded &= any(len(series.runs) > 1 for series in scenario.series)
    return Drawing(figure, "Dedicated TX cells, in bins of 50 slotframes."
                   + banded * " Band: standard deviation over seeds.")
