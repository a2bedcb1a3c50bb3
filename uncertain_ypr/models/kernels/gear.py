"""The gear at which the best yield over F is greatest."""

import math

from uncertain_ypr.biology.selection import KNIFE_EDGE, LOGISTIC
from uncertain_ypr.support.arrays import Floats

from .codes import LANDED_WEIGHT
from .effort import find_peaks
from .families import build
from .fish import age, length
from .jit import FULL, ZERO, inlined, kernel, merged
from .layout import CLOSED_FORM, TIME_STEPS, Draw
from .schedules import LIFETIMES
from .spread import REACH

# The model's table, the work array, room for one peak, and the bounds of F.
Setting = tuple[Floats, Floats, Floats, float, float]
SCAN_SIZE = 2048
_PER_YEAR = 24  # scan points a year where there are seasons; every month's edge is one
_GOLDEN = 0.3819660112501051


@inlined
def _is_age(s: Draw) -> bool:
    return s.selectivity == KNIFE_EDGE and not s.by_length


@inlined
def _is_rough(s: Draw) -> bool:
    """Growth groups are held to 1e-4, so a finer search would only climb the error of their sums."""
    return bool(s.roughly or (FULL and s.spread > 0))


@kernel
def _has_stairs(s: Draw) -> bool:
    return FULL and s.family == TIME_STEPS and _is_age(s)


@kernel
def _settled(s: Draw, gear: float) -> float:
    """In time steps, a knife edge acts as if it were at the nearest edge of a step."""
    return s.tr + s.step * math.ceil((gear - s.tr) / s.step - 0.5) if _has_stairs(s) else gear


@kernel
def _profile(s: Draw, setting: Setting, gear: float) -> float:
    """The best yield at a gear. An error of 1e-7 in F is one of 1e-14 in a peak's height."""
    table, work, found, F_low, F_high = setting
    curve = build(s, table, _settled(s, gear), LANDED_WEIGHT, F_high, work)
    find_peaks(s, work, curve, F_low, F_high, 1e-4 if _is_rough(s) else 1e-7, found)
    return found[1, 0]


@kernel
def _climb(
    s: Draw, setting: Setting, a: float, fa: float, x: float, fx: float, b: float, fb: float
) -> tuple[float, float]:
    """Brent's (1973) parabolic search for a maximum between a and b, where x is higher than both."""
    scale = abs(x) + b - a
    tolerance, close = (1e-4 * scale, 1e-2 * scale) if _is_rough(s) else (3e-8 * scale, 3e-3 * scale)
    w, fw, v, fv = (a, fa, b, fb) if fa >= fb else (b, fb, a, fa)
    move = earlier = 2 * (b - a)
    for _ in range(200):
        middle = 0.5 * (a + b)
        if abs(x - middle) <= 2 * tolerance - 0.5 * (b - a):
            break
        r, q = (x - w) * (fx - fv), (x - v) * (fx - fw)
        vertex = 0.5 * ((x - v) * q - (x - w) * r) / (r - q) if r != q else math.inf
        if abs(vertex) < 0.5 * abs(earlier) and a < x + vertex < b:
            if abs(vertex) < tolerance and max(abs(x - w), abs(x - v)) < close:
                break
            earlier, move = move, vertex
        else:
            earlier = a - x if x >= middle else b - x
            move = _GOLDEN * earlier
        u = x + move if abs(move) >= tolerance else x + math.copysign(tolerance, middle - x)
        fu = _profile(s, setting, u)
        if fu > fx:
            a, b = (x, b) if u > x else (a, x)
            v, fv, w, fw, x, fx = w, fw, x, fx, u, fu
        else:
            a, b = (a, u) if u > x else (u, b)
            if fu >= fw:
                v, fv, w, fw = w, fw, u, fu
            else:
                v, fv = u, fu
    return x, fx


@merged
def _refine(s: Draw, setting: Setting, scan: Floats, i: int, n: int) -> tuple[float, float]:
    """The peak beside scan point i."""
    left, right = max(i - 1, 0), min(i + 1, n - 1)
    a, fa, b, fb = scan[0, left], scan[1, left], scan[0, right], scan[1, right]
    x, fx = scan[0, i], scan[1, i]
    if s.single_peak and a < x < b:
        return _climb(s, setting, a, fa, x, fx, b, fb)

    # Halve the bracket first, since time steps and closed seasons make stairs that have no slope.
    stairs = _has_stairs(s)
    halvings = 0 if s.single_peak else 6 if s.family == TIME_STEPS else 2
    while (max(x - a, b - x) > 0.5 * s.step) if stairs else halvings > 0:
        halvings -= 1
        u, v = 0.5 * (a + x), 0.5 * (x + b)
        fu = _profile(s, setting, u) if a < x else fx
        fv = _profile(s, setting, v) if x < b else fx
        if fu > fx and fu >= fv:
            b, fb, x, fx = x, fx, u, fu
        elif fv > fx:
            a, fa, x, fx = x, fx, v, fv
        else:
            a, fa, b, fb = u, fu, v, fv
    if stairs:
        return _settled(s, x), fx

    # x may be a bound or a kink, so each side is climbed only if it slopes up from x.
    best, top = x, fx
    for end, f_end in ((a, fa), (b, fb)):
        if end != x:
            u = x + 1e-5 * (end - x)
            fu = _profile(s, setting, u)
            if fu > fx * (1 + 1e-14):
                low, f_low, high, f_high = (end, f_end, x, fx) if end < x else (x, fx, end, f_end)
                u, fu = _climb(s, setting, low, f_low, u, fu, high, f_high)
                if fu > top:
                    best, top = u, fu
    return best, top


@kernel
def _visit(s: Draw, setting: Setting, scan: Floats, n: int, gear: float) -> tuple[int, float]:
    """Add a gear to the sorted scan. Returns the scan's new size and the yield at the gear."""
    i = n
    while i > 0 and scan[0, i - 1] > gear:
        i -= 1
    for j in range(max(i - 1, 0), min(i + 1, n)):
        if abs(scan[0, j] - gear) < 1e-9:
            return n, scan[1, j]
    for j in range(n, i, -1):
        scan[0, j], scan[1, j] = scan[0, j - 1], scan[1, j - 1]
    scan[0, i], scan[1, i] = gear, _profile(s, setting, gear)
    return n + 1, scan[1, i]


@kernel
def _highest(scan: Floats, n: int) -> int:
    best = 0
    for i in range(1, n):
        if scan[1, i] > scan[1, best]:
            best = i
    return best


@merged
def _scan_seasons(s: Draw, setting: Setting, scan: Floats, n: int) -> int:
    """Seasons give a peak each year: scan finely each way until a year brings nothing better."""
    knife = _is_age(s)
    low, high, start = scan[0, 0], scan[0, n - 1], scan[0, _highest(scan, n)]
    oldest = min(s.tmax, max(s.tr, s.t_peak) + LIFETIMES / s.M)
    centre = math.floor((min(max(start if knife else age(s, start), s.tr), oldest) + s.birth) * _PER_YEAR)
    for direction in (-1, 1):
        tick, idle, best = centre + max(direction, 0), 0, 0.0
        while idle <= _PER_YEAR and n < SCAN_SIZE:
            t = tick / _PER_YEAR - s.birth
            gear = t if knife else length(s, t)
            if not (low < gear < high and t <= oldest):
                break
            n, ypr = _visit(s, setting, scan, n, gear)
            idle = 0 if ypr > best else idle + 1
            best = max(best, ypr)
            tick += direction
    return n


@kernel
def _useful_range(s: Draw, low: float, high: float, F_high: float) -> tuple[float, float]:
    """The part of [low, high] that can hold the optimum."""
    if _is_age(s):
        # Waiting gains nothing once the biomass that may be landed has peaked.
        last = max(s.tr, s.t_peak)
        for edge in (s.keep_from, s.protect_to):
            if edge < math.inf:
                last = max(last, edge)
        if s.amplitude > 0 or s.seasonal_fishing or s.family == TIME_STEPS:
            last += 1 + s.step
        low = min(max(low, s.tr), high)
        return low, max(low, min(high, last, s.tmax))
    if KNIFE_EDGE <= s.selectivity <= LOGISTIC and not s.proportional:
        high = max(
            low, min(high, length(s, s.tmax) * (1 + REACH * s.spread) + s.width * (4 + math.log1p(F_high / s.M)))
        )
    return low, high


@merged
def best_gear(s: Draw, setting: Setting, low: float, high: float, scan: Floats) -> float:
    """Scan the gears, then refine every peak. The smallest gear wins a tie."""
    first, last = _useful_range(s, low, high, setting[4])
    if not first < last:
        return low
    intervals = 2 if s.family == CLOSED_FORM else 4 if s.single_peak else 20
    n = ZERO
    for i in range(intervals + 1):
        n = _visit(s, setting, scan, n, last if i == intervals else first + (last - first) * i / intervals)[0]
    if not s.single_peak:
        for i, edge in enumerate((s.keep_from, s.keep_to, s.protect_from, s.protect_to)):
            edge = s.limits[i] if s.by_length else edge
            for offset in (-4.0, 0.0, 4.0):
                gear = edge if _is_age(s) else (edge if s.by_length else length(s, edge)) + offset * s.width
                if abs(edge) < math.inf and first < gear < last:
                    n = _visit(s, setting, scan, n, gear)[0]
        if FULL and (s.amplitude > 0 or s.seasonal_fishing):
            n = _scan_seasons(s, setting, scan, n)

    best, top, floor = first, 0.0, 0.8 * scan[1, _highest(scan, n)]
    for i in range(n):
        ypr = scan[1, i]
        if math.isnan(ypr):
            return math.nan
        before, after = scan[1, i - 1] if i > 0 else -1.0, scan[1, i + 1] if i + 1 < n else -1.0
        if ypr > floor and ypr >= max(before, after) and ypr > min(before, after):
            gear, ypr = _refine(s, setting, scan, i, n)
            if ypr > top * (1 + 1e-13):
                best, top = gear, ypr
    return low if best <= first else min(best, high)
