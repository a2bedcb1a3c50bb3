"""The messages about a study's gears."""

from collections.abc import Mapping, Sequence

from uncertain_ypr.errors import fault, warning
from uncertain_ypr.support.names import either, quoted


@fault
def model_has_one_gear(key: str, model: str, able: Sequence[str]) -> str:
    return f"{key}: the {model} model has one gear only. For several, use {either(able)}."


@fault
def gears_need_Linf(key: str) -> str:
    return f"{key}: missing. Gears select by length, so give Linf."


@fault
def belongs_to_each_gear(key: str) -> str:
    return f"{key}: it is given for the study, but each of the [[gears]] has its own. Give it there, and only there."


@fault
def only_some_gears_have(key: str, name: str, without: Sequence[str], why: str) -> str:
    return f"{key}: {name} is given for some gears, but not for {quoted(without)}. {why}"


ALL_FITTED = "Gears are fitted together, so give each its share and its lengths, or else each its F."
ALL_PRICED = "Give it for each, or once under [parameters] for those that have none."
ALL_STEADY = "Give it for all or for none."


@fault
def shares_need_lengths(key: str) -> str:
    return f"{key}: a share of the landings tells F only together with lengths. {ALL_FITTED}"


@fault
def lengths_need_shares(key: str) -> str:
    return f"{key}: lengths alone cannot tell which gear kills how many. Give each gear its share of the landings."


@warning("implausible_value")
def shares_do_not_add_up(shares: Mapping[str, float], *, mix_scales: bool) -> str:
    total = sum(shares.values())
    typed = either((f"{share:g}" for share in shares.values()), "and")
    taken = either((f'{100 * share / total:.3g}% for "{name}"' for name, share in shares.items()), "and")
    doubt = "seem to mix fractions with percentages" if mix_scales else f"add up to {total:g}, and not to 1 or 100"
    return (
        f"The gears' shares of the landings are {typed}, which {doubt}. They were taken as {taken}. "
        "Write all of them on one scale, and include every gear. "
        'If they are right, as landings in tonnes may be, put meant = ["share"] at the top of the study.'
    )


@fault
def F_beside_lengths(key: str) -> str:
    return f"{key}: with lengths, each gear's F is fitted. Leave it out."


@fault
def gear_lacks(key: str, gear: str, names: Sequence[str]) -> str:
    return f'{key}: missing. Give the gear "{gear}" its {either(names)}, or give every gear its share and lengths.'


@fault
def dome_needs_width(key: str, gear: str) -> str:
    return (
        f"{key}: missing. Where every gear is a dome, the lengths cannot tell a narrow one from heavy fishing. "
        f'Give "{gear}" its dome_sd or dome_sdlog.'
    )


@fault
def no_gear_fishes(key: str) -> str:
    return f"{key}: every gear's F is 0, so nothing tells how fishing is shared among them. Give one above 0."


@fault
def gear_is_a_scenario(key: str, name: str) -> str:
    return f'{key}: "{name}" names both a gear and a scenario, whose columns would be mixed up. Rename one.'


@fault
def share_by_needs_gears(key: str) -> str:
    return f"{key}: it says how the shares of [[gears]] are counted, and the study has none. Leave it out."


@fault
def nothing_is_managed(key: str) -> str:
    return f"{key}: no gear is managed, so there is nothing to advise. Manage one, or leave out [advice]."


@fault
def not_with_gears(key: str, instead: str) -> str:
    return f"{key}: with several gears, no one value can serve them all. {instead}"


BY_EFFORT = "The advice gives each gear's effort as a multiple of today's, so leave it out."
BY_LENGTH = "The advice gives each gear's length at capture, so leave it out."
BY_GEAR = "Name the gear, as in gears = { NAME = { effort = 0.5, Lc = 30 } }."


@fault
def candidate_gear_unknown(key: str, name: str, managed: Sequence[str]) -> str:
    known = f"The managed ones are {quoted(managed)}." if managed else "The study has none."
    return f'{key}: "{name}" is not a managed gear. {known}'


@fault
def gears_need_spawners(key: str) -> str:
    return f"{key}: advice on several gears rests on SPR, but these fish never mature. Correct Lm50 or tm."
