"""The words of the faults and warnings that only the advice on one stock can have."""

from uncertain_ypr.errors import fault, warning


@fault
def effort_without_today(key: str = "advice.lever") -> str:
    return (
        f"{key}: effort is a multiple of today's, so it needs today's fishing (F, F_M, E, Z or cf), above 0. "
        'Add it to [parameters], or take lever = "F".'
    )


@fault
def effort_and_F() -> str:
    return "give effort or F, not both."


@fault
def candidate_needs_F() -> str:
    return "give F, as the study has no fishing today to keep or to scale."


@fault
def candidate_needs_gear(lever: str | None) -> str:
    return f"give {lever}, as the study has no current one."


@fault
def candidate_gear_unusable() -> str:
    return "give Lc or tc, not both. Lc needs Linf, and either needs a gear that can be moved."


@fault
def candidate_without_time() -> str:
    return "the study has only M/K, so it has no F or ages. Give effort and Lc, with today's E."


@warning("advice_without_spr")
def advice_without_spr(p_star: float) -> str:
    return (
        f"SPR cannot be had for this study, so the advice is F0.1 at its {p_star:.0%} quantile. "
        "F0.1 guards yield, and says nothing about the spawning stock."
    )


@warning("near_collapse")
def near_collapse(share: float) -> str:
    where = "" if share == 1 else f" in {share:.0%} of draws"
    return (
        f"Today's F and the steepness disagree{where}: the stock would be near or past collapse, "
        "yet the fishery exists. "
        "Gains over today cannot be told for such a stock. Check steepness and F."
    )
