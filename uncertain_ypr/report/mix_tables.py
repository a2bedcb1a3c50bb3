"""The tables that only a mix has."""

from uncertain_ypr.summary.mix import MixSummary, Setting

from . import digits
from .cells import YIELD_CHANGE, chance_cell, change_cell, verdict
from .fleets_view import mix_view
from .grid import Cell, Grid
from .mix_view import fleet_orders


def _setting(summary: MixSummary, setting: Setting | None) -> Cell:
    if not setting:
        return Cell("none is safe")
    if len(setting.gears) > 1:
        return Cell("", "; ".join(fleet_orders(summary, setting)) or "as today")  # a note may take several lines
    return Cell(f"{digits.exact(setting.mesh)} {summary.units.length}", f"effort {digits.exact(setting.effort, 3)}")


def species_table(summary: MixSummary) -> Grid:
    """Each species today and under the advice."""
    advice, certain = summary.advice, summary.advice.is_certain
    option = advice.next_measure or advice.current
    grid = Grid(
        ["Species", "Share of value", "SPR today", "Risk today", YIELD_CHANGE, "SPR then", "Risk then", "Alone"]
    )
    for name, member in summary.species.items():
        now, then = advice.current.species[name], option.species[name]
        risks = [Cell(digits.chance(x.chance.p, certain), tone="" if x.safe else "bad") for x in (now, then)]
        role = "limiting" if name in advice.limiting else "" if member.protect else "not protected"
        share = f"{member.share:.0%}" if member.share >= digits.HALF_A_PERCENT else "<1%"
        grid.add(
            Cell(name, role),
            share,
            digits.share(now.median_spr),
            risks[0],
            change_cell(then.yield_change, option.floor_sets),
            digits.share(then.median_spr),
            risks[1],
            _setting(summary, advice.alone[name]),
            key=member.folder,
        )
    return grid


def outcomes_table(summary: MixSummary) -> Grid:
    listed, certain = list(mix_view(summary).listed()), summary.advice.is_certain
    grid = Grid(["Species", *(row.label.text for row in listed)])
    for name in summary.species:
        cells = []
        for found in (row.option.species[name] for row in listed):
            change, risk = digits.signed(found.yield_change.q50), f"risk {digits.chance(found.chance.p, certain)}"
            cells.append(Cell(change, risk) if found.safe else Cell(change, f"{risk}, not safe", "bad"))
        grid.add(name, *cells)
    return grid


def scenarios_table(summary: MixSummary) -> Grid:
    """The advice, in each scenario of the species that have any."""
    grid, option = Grid(["Species", "Scenario", "Median SPR", "Risk", "Safe"], words=2), summary.advice.next_measure
    for name, species in option.species.items() if option else ():
        for scenario, found in species.scenarios.items():
            risk = chance_cell(found.chance, summary.advice.is_certain)
            grid.add(name, scenario, digits.share(found.median_spr), risk, verdict(found.safe))
    return grid.without_empty_columns()


def protection_table(summary: MixSummary) -> Grid:
    grid = Grid(
        ["Species", "Protected", "Cost of protecting it", "Advice without it", "Change in the total then"], words=2
    )
    for name, found in summary.advice.protection.items():
        cost = "nothing is safe" if found.cost is None else f"{found.cost:.1%}" if found.cost else "none"
        total = digits.signed(found.without.mean_value - 1) if found.without else digits.NONE
        grid.add(name, "yes" if summary.species[name].protect else "no", cost, _setting(summary, found.without), total)
    return grid


def knife_edge_table(summary: MixSummary) -> Grid:
    header = ["Option", "Mean total, real gears", "Mean total, knife edges", "Bias at equal recruits"]
    grid, certain = Grid([*header, "Any below, real gears", "Any below, knife edges"]), summary.advice.is_certain
    for _, label, option in mix_view(summary).listed():
        if edge := option.knife_edge:
            totals = (f"{x.mean_value:.2f}" for x in (option, edge))
            bias = digits.NONE if edge.bias is None else f"{edge.bias:+.1%}".replace("-", "−")
            grid.add(label.text, *totals, bias, *(digits.chance(x.risk_any, certain) for x in (option, edge)))
    return grid


def information_table(summary: MixSummary) -> Grid:
    found = summary.advice.information
    grid = Grid(["Species", "Its most valuable input", "Gain from that input", "Gain from all its inputs"], words=2)
    for name, whole in found.factors.items() if found.expected_utility > 0 else ():
        factor = max(found.inputs[name], key=found.inputs[name].__getitem__)
        gains = [
            f"{x / found.expected_utility:.1%}" if found.stands_out(x) else "within noise"
            for x in (found.inputs[name][factor], whole)
        ]
        grid.add(name, factor if found.stands_out(found.inputs[name][factor]) else digits.NONE, *gains)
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
