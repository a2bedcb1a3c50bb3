"""A mixed fishery's tables, and the readings of its sliders."""

from uncertain_ypr.summary.advice import YieldChange
from uncertain_ypr.summary.mix import MixGrids, MixOption, MixSummary, Setting
from uncertain_ypr.support.arrays import Json

from . import digits
from .advice_tables import YIELD_CHANGE
from .grid import Cell, Grid
from .labels import OPTION_NAMES
from .mix_sentences import total_name
from .years import PATH_HEADER, pace, path_cells

NAMES = OPTION_NAMES | {"gear_only": "Mesh only", "best_for_rest": "Best for the rest"}


def _choices(summary: MixSummary) -> list[tuple[str, str, MixOption]]:
    advice = summary.advice
    own = [("candidate", name, option) for name, option in advice.candidates.items()]
    return [*((key, NAMES[key], option) for key, option in advice.options.items()), *own]


def _verdict(safe: bool) -> Cell:
    return Cell("yes", tone="good") if safe else Cell("no", tone="bad")


def _change(change: YieldChange) -> Cell:
    low, median, high = (digits.signed(x) for x in (change.q05, change.q50, change.q95))
    return Cell(median, f"{low} to {high}" * (low != high))


def _setting(summary: MixSummary, setting: Setting | None) -> Cell:
    if not setting:
        return Cell("none is safe")
    return Cell(f"{digits.exact(setting.mesh)} {summary.units.length}", f"effort {digits.exact(setting.effort, 3)}")


def options_table(summary: MixSummary) -> Grid:
    certain, total = summary.advice.is_certain, total_name(summary).capitalize()
    header = ["Option", "Effort (today = 1)", f"Mesh ({summary.units.length})", f"{total} change", "Chance of a loss"]
    grid = Grid([*header, "Any species below its limit", "Safe"])
    for key, name, option in _choices(summary):
        changes = (
            "" if key == "current" else digits.change(x - 1) for x in (option.effort, option.mesh / summary.mesh)
        )
        grid.add(
            name,
            *(Cell(digits.exact(x), note) for x, note in zip((option.effort, option.mesh), changes, strict=True)),
            _change(option.value_change),
            digits.NONE if certain or key == "current" else digits.chance(option.value_change.p_loss),
            digits.chance(option.risk_any, certain),
            _verdict(option.safe),
            key=key,
        )
    return grid.without_empty_columns()


def missing_options(summary: MixSummary) -> str:
    advice = summary.advice
    notes = {"effort_only": "No effort is safe with today's mesh.", "gear_only": "No mesh is safe with today's effort."}
    return " ".join(text for key, text in notes.items() if advice.recommended and key not in advice.options)


def species_table(summary: MixSummary) -> Grid:
    """Each species today and under the advice."""
    advice, certain = summary.advice, summary.advice.is_certain
    option = advice.next_measure or advice.current
    grid = Grid(
        ["Species", "Share of value", "SPR today", "Risk today", YIELD_CHANGE, "SPR then", "Risk then", "Alone"]
    )
    for name, member in summary.species.items():
        now, then = advice.current.species[name], option.species[name]
        risks = [Cell(digits.chance(x.chance, certain), tone="" if x.safe else "bad") for x in (now, then)]
        role = "limiting" if name in advice.limiting else "" if member.protect else "not protected"
        grid.add(
            Cell(name, role), f"{member.share:.0%}" if member.share >= 0.005 else "<1%", digits.share(now.median_spr),
            risks[0], _change(then.yield_change), digits.share(then.median_spr), risks[1],
            _setting(summary, advice.alone[name]), key=member.folder,
        )  # fmt: skip
    return grid


def outcomes_table(summary: MixSummary) -> Grid:
    choices, certain = _choices(summary), summary.advice.is_certain
    grid = Grid(["Species", *(name for _, name, _ in choices)])
    for name in summary.species:
        cells = [
            Cell(
                digits.signed(found.yield_change.q50),
                f"risk {digits.chance(found.chance, certain)}{', not safe' * (not found.safe)}",
                "" if found.safe else "bad",
            )
            for found in (option.species[name] for *_, option in choices)
        ]
        grid.add(name, *cells)
    return grid


def protection_table(summary: MixSummary) -> Grid:
    grid = Grid(
        ["Species", "Protected", "Cost of protecting it", "Advice without it", "Change in the total then"], words=2
    )
    for name, found in summary.advice.protection.items():
        cost = "nothing is safe" if found.cost is None else f"{found.cost:.1%}" if found.cost else "none"
        total = digits.signed(found.without.mean_value - 1) if found.without else digits.NONE
        grid.add(name, "yes" if summary.species[name].protect else "no", cost, _setting(summary, found.without), total)
    return grid


def years_table(summary: MixSummary) -> Grid:
    grid = Grid(["Option", *PATH_HEADER[:-1], "Discounted gain (years of today's revenue)", "Chance that it pays"])
    for key, name, option in _choices(summary):
        for path in filter(None, (option.path, option.other_path)):
            gain = option.discounted_gain if path is option.path and key != "current" else None
            grid.add(
                Cell(name, pace(path) * (key != "current")),
                *path_cells(path, 1, key == "current")[:-1],
                digits.index(gain.q50 if gain else None),
                digits.chance(gain.p_positive if gain else None, summary.advice.is_certain),
            )
    return grid.without_empty_columns()


def knife_edge_table(summary: MixSummary) -> Grid:
    header = ["Option", "Mean total, real gears", "Mean total, knife edges", "Bias at equal recruits"]
    grid, certain = Grid([*header, "Any below, real gears", "Any below, knife edges"]), summary.advice.is_certain
    for _, name, option in _choices(summary):
        if edge := option.knife_edge:
            totals = (f"{x.mean_value:.2f}" for x in (option, edge))
            bias = digits.NONE if edge.bias is None else f"{edge.bias:+.1%}".replace("-", "−")
            grid.add(name, *totals, bias, *(digits.chance(x.risk_any, certain) for x in (option, edge)))
    return grid


def information_table(summary: MixSummary) -> Grid:
    found = summary.advice.information
    grid = Grid(["Species", "Its most valuable input", "Gain from that input", "Gain from all its inputs"], words=2)
    for name, whole in found.factors.items() if found.expected_utility > 0 else ():
        factor = max(found.inputs[name], key=found.inputs[name].__getitem__)
        gains = [
            f"{x / found.expected_utility:.1%}" if x > 2 * found.noise else "within noise"
            for x in (found.inputs[name][factor], whole)
        ]
        grid.add(name, factor if found.inputs[name][factor] > 2 * found.noise else digits.NONE, *gains)
    return grid


def inputs_table(summary: MixSummary) -> Grid:
    units = summary.units.named
    header = ["Species", "Model", f"Catch ({units['catch']} a year)", f"Price ({units['currency']}/{units['catch']})"]
    grid = Grid(
        [*header, f"Length at capture ({units['length']})", "SPR limit", "SPR target", "Accepted risk"], words=2
    )
    for name, member in summary.species.items():
        limits = member.thresholds
        amounts = (digits.exact(x) for x in (member.catch, member.price, summary.advice.current.species[name].Lc))
        shares = map(digits.threshold, (limits.spr_limit, limits.spr_target, limits.risk))
        grid.add(name, member.model, *amounts, *shares, key=member.folder)
    return grid.without_empty_columns()


def slider_data(summary: MixSummary, grids: MixGrids) -> Json:
    certain = summary.advice.is_certain
    labels = {"value": f"Mean {total_name(summary)}", "risk": "Any species below its limit", "safe": "Safe"}
    layers = {
        "value": [[digits.signed((x or 0) - 1) for x in row] for row in grids.mean_value],
        "risk": [[digits.chance(x, certain) for x in row] for row in grids.risk_any],
        "safe": [[_verdict(x).text for x in row] for row in grids.safe],
    }
    for i, (name, found) in enumerate(grids.species.items()):
        labels[f"species-{i}"] = f"{name}: mean yield, risk"
        layers[f"species-{i}"] = [
            [f"{digits.signed((x or 0) - 1)}, {digits.chance(risk, certain)}" for x, risk in zip(*rows, strict=True)]
            for rows in zip(found.mean_yield, found.risk, strict=True)
        ]

    def place(option: MixOption) -> list[int]:
        return [grids.effort.index(option.effort), grids.mesh.index(option.mesh)]

    return {
        "effort": [digits.exact(x, 3) for x in grids.effort],
        "effort_note": [digits.change(x - 1) for x in grids.effort],
        "gear": [digits.exact(x) for x in grids.mesh],
        "gear_note": ["today's mesh" * (x == summary.mesh) for x in grids.mesh],
        "labels": labels,
        "layers": layers,
        "start": place(summary.advice.next_measure or summary.advice.current),
        "options": [{"key": key, "name": NAMES[key], "at": place(x)} for key, x in summary.advice.options.items()],
        "effort_label": "Effort (today = 1)",
        "gear_label": f"Mesh ({summary.units.length})",
    }
