"""The cohort written again from its equations, with SciPy's ODE solver. It shares no code with the product."""

import itertools
import math

import numpy as np
from scipy import integrate, optimize


def length(t, p, growth="von_bertalanffy"):
    x = p["K"] * (t - p.get("t0", 0))
    if growth != "von_bertalanffy":
        wave = p["amplitude"] * p["K"] / (2 * math.pi)
        x += wave * math.sin(2 * math.pi * (t - p["ts"]))
        if growth == "somers":
            x -= wave * math.sin(2 * math.pi * (p.get("t0", 0) - p["ts"]))
    return p["Linf"] * -math.expm1(-max(x, 0))


def age(L, p, growth="von_bertalanffy"):
    if p["Linf"] <= L:
        return math.inf
    plain = p.get("t0", 0) - math.log1p(-L / p["Linf"]) / p["K"]
    return optimize.brentq(
        lambda t: length(t, p, growth) - max(L, 1e-200), plain - 1, plain + 1, xtol=1e-14, maxiter=2000
    )


def selection(L, Lc, p, selectivity):
    if selectivity == "logistic":
        return 1 / (1 + 3 ** min((Lc - L) / (p["delta_C"] * p["Linf"]), 600))
    if selectivity == "normal":
        return math.exp(-0.5 * ((L - Lc) / p["dome_sd"]) ** 2)
    if selectivity == "lognormal":
        return math.exp(-0.5 * (math.log(L / Lc) / p["dome_sdlog"]) ** 2) if L > 0 else 0.0
    return float(selectivity == "none" or Lc <= L)


def cohort(F, Lc, p, selectivity="knife_edge", growth="von_bertalanffy", season=None, birth=0.0, **limits):
    """Yield, selected biomass, mature biomass, number landed and their summed length, per recruit."""
    tr = age(p["Lr"], p, growth) if "Lr" in p else p.get("tr", max(p.get("t0", 0), 0))
    keep = limits.get("harvest_slot", (limits.get("min_length", 0), math.inf))
    protect = limits.get("protected_slot", (math.inf, math.inf))
    marks = [0, Lc, *keep, *protect, p.get("Lm50", 0)]
    if selectivity in ("logistic", "normal"):
        spread = p["delta_C"] * p["Linf"] if selectivity == "logistic" else p["dome_sd"]
        marks += [Lc + k * spread for k in (-20, -8, -3, 3, 8, 20)]
    edges = [t for L in marks if L >= 0 and (t := age(L, p, growth)) < math.inf]
    end = min(p.get("tmax", math.inf), max(*edges, tr) + 34 / p["M"])
    rows = np.atleast_2d(season if season is not None else [1.0])
    if season is not None:
        edges += [*(np.arange(-24, 12 * end + 24) / 12 - birth), *range(len(rows))]
    edges = sorted({tr, end, *(t for t in edges if tr < t < end)})

    def rates(t, y, effort, middle):
        L = length(t, p, growth)
        selected = selection(middle if selectivity == "knife_edge" else L, Lc, p, selectivity)
        kept = keep[0] <= middle < keep[1] and not protect[0] <= middle < protect[1]
        if "Lm95" in p:
            mature = 1 / (1 + 19 ** min((p["Lm50"] - L) / (p["Lm95"] - p["Lm50"]), 200))
        else:
            mature = middle >= p.get("Lm50", 0)
        N, W = math.exp(-y[0]), p["Winf"] * (L / p["Linf"]) ** p.get("b", 3)
        caught = F * effort * selected
        killed = caught * (1 if kept else limits.get("release_mortality", 0))
        landed = caught * kept * N
        M = p["M"] * (L / p["M_length"]) ** -p["M_exponent"] if "M_exponent" in p else p["M"]
        return [M + killed, landed * W, selected * N * W, mature * N * W, landed, landed * L]

    y = np.zeros(6)
    for start, stop in itertools.pairwise(edges):
        t = (start + stop) / 2
        effort = rows[min(max(int(t), 0), len(rows) - 1), math.floor((t + birth) * rows.shape[1]) % rows.shape[1]]
        y = integrate.solve_ivp(
            rates, (start, stop), y, "DOP853", rtol=1e-11, atol=[1e-12] + [1e-22] * 5,
            args=(effort, length(t, p, growth)), first_step=(stop - start) / 50,
        ).y[:, -1]  # fmt: skip
    return dict(zip(("ypr", "bpr", "mature", "number", "lengths"), y[1:], strict=True))


def textbook_ypr(F, tc, p):
    """Beverton and Holt's four terms, for arrays."""
    tr, tmax = p.get("tr", 0.0), p.get("tmax", np.inf)
    tc = np.clip(tc, tr, tmax)
    total = 0
    for n, u in enumerate((1, -3, 3, -1)):
        Z = F + p["M"] + n * p["K"]
        total = total + u * np.exp(-n * p["K"] * (tc - p.get("t0", 0))) * -np.expm1(-Z * (tmax - tc)) / Z
    return F * np.exp(-p["M"] * (tc - tr)) * p["Winf"] * total


def spread(function, p, points=()):
    """The mean over fish of ``function(p)``, where p has that fish's asymptote. ``points`` are kinks in g."""
    cv = p.get("Linf_cv", 0)

    def weighted(z):
        g = 1 + cv * z
        own = {"Linf": g * p["Linf"], "Winf": p["Winf"] * g ** p.get("b", 3), "M_length": p.get("M_length", p["Linf"])}
        own |= {name: g * p[name] for name in ("Lm50", "Lm95") if name in p}
        own |= {"delta_C": p["delta_C"] / g} if "delta_C" in p else {}
        return np.asarray(function(p | own)) * math.exp(-z * z / 2)

    if not cv:
        return weighted(0.0)
    edges = sorted({-3, -1, 1, 3, *(z for g in points if abs(z := (g - 1) / cv) < 3)})
    x, w = np.polynomial.legendre.leggauss(10)
    u, w = ((x + 1) / 2) ** 2, w * (x + 1) / 2
    total = sum(
        (b - a) * wi * weighted(a + (b - a) * ui)
        for a, b in itertools.pairwise(edges)
        for ui, wi in zip(u, w, strict=True)
    )
    return total / (math.sqrt(2 * math.pi) * math.erf(3 / math.sqrt(2)))


def catch_at_length(edges, F, Lc, p, groups=301, steps=3000, selected=None):
    """Class shares of the catch, by the trapezoid rule in age for evenly spaced asymptotes."""
    z = 6 * (np.arange(groups) + 0.5) / groups - 3
    Linf, tr = p["Linf"] * (1 + p.get("Linf_cv", 0.1) * z[:, None]), p.get("tr", 0)
    t = np.linspace(tr, min(p.get("tmax", math.inf), tr + 18 / p["M"]), steps)
    L = Linf * -np.expm1(-p["K"] * (t - p.get("t0", 0)))
    S = selected(L) if selected else 1 / (1 + 3 ** np.minimum((Lc - L) / (p["delta_C"] * p["Linf"]), 600))
    M = p["M"] * (L / p["M_length"]) ** -p["M_exponent"] if "M_exponent" in p else p["M"]
    N = np.exp(-integrate.cumulative_trapezoid(M + F * S, t, initial=0))
    caught = integrate.cumulative_trapezoid(S * N, t, initial=0)
    below = np.exp(-z * z / 2) @ [np.interp(edges, x, y) for x, y in zip(L, caught, strict=True)]
    return np.maximum(np.diff(below), 0) / (below[-1] - below[0])


def simulate(p, steps, years, recruitment=None, per_year=400, season=None):
    """Yield over today's, and spawners over unfished at each year's end. ``steps`` has each year's F and Lc.

    Cohorts are followed in small steps. With a ``season``, they recruit once a year, and recruitment is constant.
    """
    dt, h = 1 / per_year, p.get("steepness", 1)
    t = p["tr"] + dt * (np.arange(round((p["tmax"] - p["tr"]) * per_year)) + 0.5)
    L = p["Linf"] * -np.expm1(-p["K"] * (t - p["t0"]))
    W, mature = p["Winf"] * (L / p["Linf"]) ** 3, 1 / (1 + 19 ** ((p["Lm50"] - L) / (p["Lm95"] - p["Lm50"])))
    effort = np.array(season)[(t % 1 * len(season)).astype(int)] if season else 1

    def rates(F, Lc):
        f = F * effort / (1 + 3 ** ((Lc - L) / (p["delta_C"] * p["Linf"])))
        left = np.exp(-(f + p["M"]) * dt)
        return f * W * (1 - left) / (f + p["M"]), mature * W * (1 - left) / (f + p["M"]), left

    def recruits(S):
        return S * (5 * h) ** (1.25 * (1 - S)) if recruitment == "ricker" else 4 * h * S / (1 - h + (5 * h - 1) * S)

    def survivors(left):
        return np.append(1, np.cumprod(left)[:-1])

    _, spawning, left = rates(0, p["Lc"])
    unfished = survivors(left) @ spawning
    landed, spawning, left = rates(p["F"], p["Lc"])
    spr, R = survivors(left) @ spawning / unfished, 1
    for _ in range(5000):
        R = recruits(R * spr)
    R = max(R, 0.1)
    today, lag = R * survivors(left) @ landed, round(p["tr"] * per_year)
    N = R * survivors(left) * ((np.arange(t.size) + lag) % per_year == 0 if season else dt)
    history, yields = [R * spr] * (lag + 1), np.zeros(years)
    for i in range(years * per_year):
        if i % per_year == 0:
            landed, spawning, left = rates(*steps[min(i // per_year, len(steps) - 1)])
        N[0] = float(i % per_year == lag % per_year) if season else dt * recruits(history[-lag - 1])
        yields[i // per_year] += N @ landed
        history.append(N @ spawning / dt / unfished)
        N[1:] = (N * left)[:-1]
    return yields / today, np.array(history[lag + per_year :: per_year])


def quick_spr(p, effort, ratio, steps=4000):
    """By the midpoint rule, with a logistic gear and its range in proportion to ``ratio``."""
    dt = (p["tmax"] - p["tr"]) / steps
    t = p["tr"] + dt * (np.arange(steps) + 0.5)
    L = p["Linf"] * -np.expm1(-p["K"] * (t - p["t0"]))
    f = effort * p["F"] / (1 + 3 ** ((p["Lc"] * ratio - L) / (ratio * p["delta_C"] * p["Linf"])))
    unfished = np.exp(-p["M"] * t) * L**3 / (1 + 19 ** ((p["Lm50"] - L) / (p["Lm95"] - p["Lm50"])))
    return unfished @ np.exp(-(np.cumsum(f) - f / 2) * dt) / unfished.sum()
