"""The biochemical methane potential (BMP) of each substrate, and whether the test is valid."""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from biogas_lib._checks import Array, InputError, check, check_choice
from biogas_lib.lab.bottles import BatchTest, Bottle
from biogas_lib.lab.net import SLACK, NetCurve, net_curve, rule_day

# Holliger et al., Standard BMP Methods, document 100, version 1.9 (2021).
_CELLULOSE_RANGE, _CELLULOSE_RSD = (340.0, 395.0), 0.06
_BLANK = re.compile(r"blanks?\W*\d*|bk|inoc\.?|inoculum|inokulum", re.IGNORECASE)
_CONTROL = re.compile(r"cell?\.?|cellu|avicel.*|mcc|(.*\b)?[cz]ellulose.*", re.IGNORECASE)
_LEAK_BY_MASS, _LEAK_BY_GAS = 0.10, 0.15


@dataclass(frozen=True)
class Potential:
    """One substrate's `bmp` on `day`, in mL CH4 per g VS, from `n` bottles.

    `se` adds the scatter of the bottles, of the blanks and of the VS in quadrature, and
    `sd` = `se` · √n. Both are NaN for a single bottle. `rule_met` refers to the 1 % rule.
    """

    substrate: str
    day: float
    bmp: float
    sd: float
    se: float
    n: int
    rule_met: bool


@dataclass(frozen=True)
class BmpResult:
    """The `results` by substrate, and the net `curves` by bottle as (days, mL CH4 per g VS).

    `faults` are the reasons why the test is not valid. `flagged` maps each bottle that may leak
    to the evidence; it stays in the results. `notes` say how the data were understood.
    """

    results: dict[str, Potential]
    faults: tuple[str, ...]
    flagged: dict[str, str]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    bottles: dict[str, tuple[str, ...]] = field(repr=False)
    curves: dict[str, tuple[Array, Array]] = field(repr=False)

    @property
    def valid(self) -> bool:
        """Whether the 1 % rule is met, and cellulose gave 340 to 395 mL/g VS within 6 %."""
        return not self.faults

    def mean_curve(self, substrate: str) -> tuple[Array, Array]:
        """The mean net curve of a substrate's bottles, for as long as they all last."""
        names = self.bottles[check_choice("substrate", substrate, self.bottles)]
        curves = [self.curves[name] for name in names]
        days = min((days for days, _ in curves), key=lambda days: days[-1])
        return days, np.mean([np.interp(days, *curve) for curve in curves], axis=0)


def methane_potential(
    test: BatchTest,
    *,
    blank: str | None = None,
    day: float | None = None,
    control: str | None = None,
    exclude: Collection[str] = (),
) -> BmpResult:
    """Subtract the blanks, and give each substrate's methane per g VS.

    The result is for `day`; without one, for the day on which all its bottles meet the 1 % rule.
    `blank` and `control` name the inoculum-only and cellulose groups, where their names or a VS
    of 0 do not. Bottles are dropped only if they are in `exclude`.
    """
    if day is not None:
        check("day", day, above=True)
    names = [bottle.name for bottle in test.bottles]
    dropped = [exclude] if isinstance(exclude, str) else exclude
    notes = [*test.notes]
    notes += [f"bottle {check_choice('exclude', name, names)!r} is excluded" for name in dropped]
    groups: dict[str, list[Bottle]] = {}
    for bottle in test.bottles:
        if bottle.name not in dropped:
            groups.setdefault(bottle.substrate, []).append(bottle)
    blanks = _take_blanks(groups, blank, notes)
    curves = {name: [net_curve(b, blanks) for b in bottles] for name, bottles in groups.items()}

    warnings = list(_blank_warnings(blanks, groups))
    found = [_potential(name, group, day, warnings) for name, group in curves.items()]
    results = {result.substrate: result for result in found if result}
    if not results:
        last = max(curve.days[-1] for group in curves.values() for curve in group)
        raise InputError(f"day is {day:g}; it must be at most {last:g}, when the readings end")
    flagged = dict(leak for bottles in [blanks, *groups.values()] for leak in _leaks(bottles))
    return BmpResult(
        results=results,
        faults=tuple(_faults(results, _control(results, control, notes))),
        flagged=flagged,
        warnings=tuple(warnings),
        notes=tuple(notes),
        bottles={name: tuple(b.name for b in bottles) for name, bottles in groups.items()},
        curves={c.bottle.name: (c.days, c.values) for group in curves.values() for c in group},
    )


def _named(what: str, name: str, groups: Collection[str]) -> str:
    spelling = {group.casefold(): group for group in groups}
    return check_choice(what, spelling.get(name.casefold(), name), groups)


def _take_blanks(
    groups: dict[str, list[Bottle]], name: str | None, notes: list[str]
) -> list[Bottle]:
    if name is None:
        found = [g for g, bottles in groups.items() if not any(b.vs for b in bottles)]
        found = found or [group for group in groups if _BLANK.fullmatch(group)]
        # "Blank 1" and "Blank 2" are replicates; anything else could be two inocula.
        if len({re.sub(r"[\W_]+\d+$", "", group) for group in found}) > 1:
            raise InputError(f"{' and '.join(map(repr, found))} could each be the blank; name one")
    else:
        found = [_named("blank", name, groups)]
    blanks = [bottle for group in found for bottle in groups.pop(group)]
    for group in [g for g, bottles in groups.items() if name and not any(b.vs for b in bottles)]:
        notes.append(f"{group!r} has no substrate VS and is not the blank, so it is left out")
        del groups[group]
    samples = [bottle for bottles in groups.values() for bottle in bottles]
    if not samples:
        raise InputError("there is no bottle with a substrate")
    if not blanks and any(bottle.inoculum for bottle in samples):
        raise InputError(f"no group among {', '.join(groups)} is known to be the blank; name it")
    for bottle in blanks:
        check(f"the inoculum of blank {bottle.name!r}", bottle.inoculum, above=True)
    for bottle in samples:
        check(f"the VS of bottle {bottle.name!r}", bottle.vs, above=True, unit="g")
    notes += [f"the blank is {group!r}" for group in found]
    return blanks


def _blank_warnings(blanks: Sequence[Bottle], groups: dict[str, list[Bottle]]) -> Iterator[str]:
    if len(blanks) == 1:
        yield "There is one blank, so its scatter is missing from the errors."
    longest = max(bottle.days[-1] for bottles in groups.values() for bottle in bottles)
    for blank in blanks:
        if blank.days[-1] < longest - 0.5:
            yield (
                f"Blank {blank.name!r} ends on day {blank.days[-1]:g}. Later days use the other "
                "blanks, or are left out if there are none."
            )


def _potential(
    substrate: str, curves: list[NetCurve], day: float | None, warnings: list[str]
) -> Potential | None:
    ends = [rule_day(curve) for curve in curves]
    met = max((end for end in ends if end < math.inf), default=math.inf)
    # A bottle that stopped before the others met the rule does not hold them back.
    if any(end == math.inf and c.reaches(met) for end, c in zip(ends, curves, strict=True)):
        met = math.inf
    if day is None and met < math.inf:
        day = met
    elif day is None:
        lasts = [float(curve.days[-1]) for curve in curves]
        day = min(last for last in lasts if last >= 0.75 * max(lasts))
        warnings.append(f"{substrate!r} never meets the 1 % rule; day {day:g} is reported instead.")
    used = [curve for curve in curves if curve.reaches(day)]
    warnings += [
        f"Bottle {curve.bottle.name!r} ends on day {curve.days[-1]:g}, so it is not in the result "
        f"for day {day:g}."
        for curve in curves
        if not curve.reaches(day)
    ]
    if not used:
        return None
    values, n = np.array([curve.at(day) for curve in used]), len(used)
    blank = np.mean([np.interp(day, curve.days, curve.blank_se) ** 2 for curve in used])
    vs = np.mean((values * [curve.bottle.vs_se / curve.bottle.vs for curve in used]) ** 2)
    se = math.sqrt(values.var(ddof=1) / n + blank + vs) if n > 1 else math.nan
    mean = float(values.mean())
    return Potential(substrate, float(day), mean, se * math.sqrt(n), se, n, met <= day + SLACK)


def _leaks(bottles: Sequence[Bottle]) -> Iterator[tuple[str, str]]:
    """Bottles that lost mass while shut, or made far less gas than replicates that agree."""
    for bottle in bottles:
        if bottle.leaked > _LEAK_BY_MASS:
            yield bottle.name, f"{bottle.leaked:.0%} of its mass loss was between ventings"
            continue
        others = [other for other in bottles if other is not bottle]
        if len(others) < 2:
            continue
        day = min(b.days[-1] for b in bottles)
        # Per unit of its own load, so that a lightly loaded bottle is not mistaken for a leak.
        own, *rest = (
            float(np.interp(day, b.days, b.methane)) / (b.vs or b.inoculum)
            for b in [bottle, *others]
        )
        usual = float(np.median(rest))
        if usual > 0 and usual - own > max(_LEAK_BY_GAS * usual, 2 * float(np.std(rest, ddof=1))):
            yield bottle.name, f"it made {1 - own / usual:.0%} less methane than its replicates"


def _control(results: dict[str, Potential], name: str | None, notes: list[str]) -> Potential | None:
    if name is not None:
        found = [_named("control", name, results)]
    else:
        found = [group for group in results if _CONTROL.fullmatch(group)]
    if len(found) > 1:
        notes.append(f"{' and '.join(map(repr, found))} could each be the control; name one")
        return None
    notes += [f"the cellulose control is {group!r}" for group in found]
    return results[found[0]] if found else None


def _faults(results: dict[str, Potential], control: Potential | None) -> Iterator[str]:
    for result in results.values():
        if not result.rule_met:
            yield f"{result.substrate!r} has not met the 1 % rule by day {result.day:g}"
    if control is None:
        yield "there is no cellulose control"
        return
    low, high = _CELLULOSE_RANGE
    if not low <= control.bmp <= high:
        yield f"cellulose gave {control.bmp:.0f} mL/g VS, outside {low:.0f} to {high:.0f}"
    if control.n < 2:
        yield "cellulose has one bottle, so its scatter is unknown"
    elif control.sd > _CELLULOSE_RSD * abs(control.bmp):
        yield f"cellulose scatters by {control.sd:.0f} mL/g VS, more than {_CELLULOSE_RSD:.0%}"
