"""A picture for each kind of finding."""

from collections.abc import Iterator
from itertools import combinations, islice

from ...pictures.canvas.styles import BLUE, VERMILION
from ..decisions.fitting import fitted_column
from ..decisions.statistics import populations
from ..decisions.usable_rows import select
from ..plan.rows import Finding, Row, figure
from ..plan.variants import Plan
from .canvas import PENS, Chart, panels
from .scale import Scale, short

_MOST_EFFECTS = 20


def charts_of(plan: Plan, rows: list[Row], finding: Finding, place: int) -> Iterator[Chart]:
    """`place` counts the findings of the same kind, from 0."""
    if not finding.records:
        return
    if finding.kind == "optimum":
        yield from _pareto(plan, [row for row in rows if "rank" in row.results])
    elif finding.kind == "fit":
        yield _parity(plan, rows, place)
    elif finding.kind == "effects":
        yield _effects(Scale(plan, plan.outputs[place]), finding)
    elif finding.kind == "scatter":
        yield _histogram(plan, rows, Scale(plan, plan.outputs[place]))


def _pareto(plan: Plan, rows: list[Row]) -> Iterator[Chart]:
    assert plan.study.optimum
    scales = [Scale(plan, name) for name in plan.study.optimum.objectives]
    # With many objectives, each is set against the last; a few are shown in every pair.
    pairs = [(scale, scales[-1]) for scale in scales[:-1]] if len(scales) > 3 else combinations(scales, 2)
    if not (pairs := list(islice(pairs, 9))):
        return
    picture, every = panels(len(pairs))
    front = [row for row in rows if row.results["pareto"]]
    beaten = [row for row in rows if not row.results["pareto"]]
    best = [row for row in rows if row.results["rank"] == 1]
    for axes, (x, y) in zip(every, pairs, strict=True):
        axes.plot(
            [*map(x, beaten)], [*map(y, beaten)], "o", mfc="white", color="#8a8a8a", ms=4, label="beaten"
        )
        axes.plot([*map(x, front)], [*map(y, front)], "o", color=BLUE, ms=5, label="Pareto front")
        axes.plot([*map(x, best)], [*map(y, best)], "*", color=VERMILION, ms=14, label="optimum")
        x.mark(axes, "x", rows)
        y.mark(axes, "y", rows)
    picture.legend(*every[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
    yield Chart("pareto", "The objectives against one another.", picture)


def _parity(plan: Plan, rows: list[Row], place: int) -> Chart:
    options, column = plan.study.fit[place], fitted_column(place + 1)
    observed, formula, corrected = select(plan, rows, [options.observed, options.formula, column])[1].T
    picture, (axes,) = panels(1)
    axes.plot(observed, formula, "s", mfc="white", color=VERMILION, label=short(options.formula))
    axes.plot(observed, corrected, "o", color=BLUE, label="corrected")
    ends = [observed.min(), observed.max()]
    axes.plot(ends, ends, color="#1a1a1a", lw=0.8, label="agreement")
    axes.set(xlabel=short(options.observed), ylabel="formula")
    axes.legend(edgecolor="none")
    return Chart(column, "The formula before and after its correction.", picture)


def _effects(output: Scale, finding: Finding) -> Chart:
    records = sorted(finding.records, key=lambda record: abs(record["effect"]))[-_MOST_EFFECTS:]
    picture, (axes,) = panels(1)
    picture.set_figheight(1.0 + 0.35 * len(records))
    labels = [short(f"{r['variant']}: {r['term']}" if "variant" in r else r["term"], 70) for r in records]
    bars = axes.barh(range(len(records)), [r["effect"] / output.size for r in records], 0.6, color=BLUE)
    axes.bar_label(bars, fmt="{:+.4g}", padding=3, fontsize=8)
    axes.axvline(0, color="#1a1a1a", lw=0.8)
    axes.set_yticks(range(len(records)), labels)
    axes.use_sticky_edges = False
    axes.margins(x=0.1)
    axes.set_xlabel(f"effect on {output.label}")
    return Chart(f"effects-{output.name}", "Main effects and interactions, the largest first.", picture)


def _histogram(plan: Plan, rows: list[Row], output: Scale) -> Chart:
    picture, (counts, shares) = panels(2)
    groups = populations(plan, rows)[: len(PENS)]
    for pen, (given, group) in zip(PENS, groups, strict=False):
        values = sorted(select(plan, group, [output.name])[1][:, 0] / output.size)
        label = short(", ".join(f"{name} = {figure(value)}" for name, value in given.items()), 60)
        counts.hist(
            values, bins="sqrt", color=pen["color"], alpha=0.85 / len(groups) ** 0.5, edgecolor="white"
        )
        below = [(rank + 0.5) / len(values) for rank in range(len(values))]
        shares.plot(values, below, ms=3.5, lw=0.8, label=label, color=pen["color"], marker=pen["marker"])
    counts.set(xlabel=output.label, ylabel="runs")
    counts.yaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    shares.set(xlabel=output.label, ylabel="share of runs below", ylim=(0, 1))
    if len(groups) > 1:
        shares.legend(fontsize=8, edgecolor="none")
    return Chart(f"scatter-{output.name}", f"The distribution of {output.name}.", picture)
