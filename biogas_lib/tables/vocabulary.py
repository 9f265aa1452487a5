"""What people call their columns and units."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

# For each role, groups of names from the surest to the vaguest. Names are compared in lower
# case, without spaces or punctuation.
_NAMES = {
    "bottle": [
        "bottle bottleid bottleno bottlenr bottlenumber bottlename id reactor reactorid vial "
        "flask flasche digester",
        "sampleid sample name label",
    ],
    "day": [
        "day days time t elapsed elapsedtime duration incubationtime digestiontime hour hours "
        "minutes tag tage zeit jour jours dia dias"
    ],
    "date": ["datetime timestamp dateandtime date datum fecha"],
    "volume": [
        "volume vol gasvolume biogasvolume biogas gas vbg cvbg cumulativevolume cumvolume "
        "cumulativebiogas cumulativegas volumen"
    ],
    "methane": [
        "methanevolume ch4volume vch4 cvch4 cumulativemethane cumulativech4 cummethane cumch4 "
        "methaneyield ch4yield yield bmp methaneflow ch4flow qch4 methanerate",
        "methane ch4",
    ],
    "ch4": [
        "xch4n",
        "xch4 ch4content methanecontent ch4fraction methanefraction ch4share methaneshare "
        "ch4concentration methaneconcentration",
        "ch4 methane",
    ],
    "co2": ["xco2 co2 co2content co2fraction co2share"],
    "pressure": ["pressure pres gaugepressure overpressure headspacepressure druck"],
    "temperature": ["temperature temp"],
    "mass": ["massfinal finalmass massafter bottlemass", "mass weight"],
    "mass_before": ["massinit initialmass massbefore"],
    "substrate": [
        "substrate substratename descrip description group treatment feedstock substrat",
        "sample name type",
    ],
    "inoculum": ["inoculum minoc inoculummass massinoculum inoc inokulum", "inoculumvs mvsinoc"],
    "vs": ["msubvs mvssub vsmass vsadded substratevs vs volatilesolids vscontent ots"],
    "vs_se": ["vsse sevs"],
    "substrate_mass": ["msub substratemass masssubstrate wetmass freshmass"],
    "headspace": ["headspace volhs headspacevolume"],
    "start": ["start startdate starttime"],
    "acid": ["acid acids vfa volatileacids volatilefattyacids s2"],
    "name": ["name feedstock material substrate"],
    "c": ["c carbon"],
    "h": ["h hydrogen"],
    "o": ["o oxygen"],
    "n": ["n nitrogen"],
    "s": ["s sulphur sulfur"],
    "ash": ["ash ashes"],
    "total_solids": ["totalsolids ts drymatter dm dryness"],
    "moisture": ["moisture watercontent"],
    "density": ["density bulkdensity"],
    "degradable": ["degradable degradability biodegradability"],
    "available": ["available availability"],
    "cost_per_tonne": ["costpertonne cost price"],
    "p2o5": ["p2o5"],
    "k2o": ["k2o"],
    "sodium": ["sodium na"],
    "ammonia_n": ["ammonian tan nh4n"],
    "soluble_vs": ["solublevs"],
    "soluble_ash": ["solubleash"],
    "soluble_p": ["solublep"],
    "soluble_k": ["solublek"],
    "distance_km": ["distancekm distance"],
    "avoided_disposal_per_dry_tonne": ["avoideddisposalperdrytonne avoideddisposal"],
    "source": ["source reference"],
}
ROLES = {role: [frozenset(group.split()) for group in groups] for role, groups in _NAMES.items()}
_KNOWN = frozenset().union(*(group for groups in ROLES.values() for group in groups))


def _units(**factors: tuple[float, str]) -> dict[str, float]:
    return {name: factor for factor, names in factors.values() for name in names.split()}


# Each table converts to the unit whose factor is 1.
DAYS = _units(
    day=(1, "d day days tag tage jour jours dia dias"),
    hour=(1 / 24, "h hr hrs hour hours"),
    minute=(1 / 1440, "min mins minute minutes"),
    second=(1 / 86_400, "s sec seconds"),
    week=(7, "week weeks"),
)
MILLILITRES = _units(
    ml=(1, "ml nml mln cm3 ncm3 cc"), litre=(1e3, "l nl ln dm3 litre litres liter liters")
) | _units(m3=(1e6, "m3 nm3"))
GRAMS = _units(
    g=(1, "g gvs gram grams"), mg=(1e-3, "mg"), kg=(1e3, "kg"), t=(1e6, "t tonne tonnes")
)
KILOPASCALS = {"kpa": 1, "pa": 1e-3, "hpa": 0.1, "mbar": 0.1, "bar": 100, "atm": 101.325}
KILOPASCALS["psi"] = 6.894757
CELSIUS = _units(c=(1, "c °c degc celsius"))
FRACTION = _units(
    whole=(1, "fraction - g/g kg/kg t/t mol/mol l/l"),
    percent=(0.01, "% percent pct vol% %vol %v/v wt% mol% %ts %dm %fm %ww"),
    permille=(1e-3, "g/kg mg/g kg/t ‰"),
    ppm=(1e-6, "mg/kg ppm"),
)
GRAMS_PER_LITRE = _units(g=(1, "g/l kg/m3"), mg=(1e-3, "mg/l g/m3"))
KG_PER_M3 = _units(kg=(1, "kg/m3 g/l"), t=(1e3, "t/m3 g/cm3 g/ml kg/l"))
UNITS = frozenset().union(
    DAYS, MILLILITRES, GRAMS, KILOPASCALS, CELSIUS, FRACTION, GRAMS_PER_LITRE, KG_PER_M3
)
# Words in brackets that describe a column without being its unit.
REMARKS = frozenset(
    ["cumulative", "cum", "total", "dry", "wet", "stp", "net", "gauge", "ch4", "simulated", "vs"]
)


class Header(NamedTuple):
    """A column's `label` as written less its unit, its `key` for matching, and its `unit`."""

    label: str
    key: str
    unit: str

    @property
    def known(self) -> bool:
        return self.key in _KNOWN


def fold(text: str) -> str:
    """Text for comparing: one letter case, and m³ as m3."""
    return unicodedata.normalize("NFKC", text).casefold().strip()


def _key(text: str) -> str:
    return re.sub(r"[\W_]", "", fold(text))


@lru_cache(maxsize=4096)
def parse_header(text: str) -> Header:
    """Split "Volume (mL)", "time.d", "volume_ml", "Time in h" or "CH4 %" into name and unit."""
    if match := re.fullmatch(r"(.+?)\s*[(\[（]([^()\[\]（）]*)[)\]）]", text, re.DOTALL):
        return Header(match[1], _key(match[1]), fold(match[2]))
    if text.startswith("%") or text.endswith("%"):
        return Header(text.strip("% "), _key(text), "%")
    if _key(text) not in _KNOWN:
        for cut in re.finditer(r"\s+in\s+|[\s._/,]+", text):
            label, unit = text[: cut.start()], fold(text[cut.end() :]).replace("_", "/")
            if _key(label) in _KNOWN and unit in UNITS:
                return Header(label, _key(label), unit)
    return Header(text, _key(text), "")
