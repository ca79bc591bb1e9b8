"""A column's title, and what it says."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property

from thermoscore.core.times import DAY, HOUR, MINUTE
from thermoscore.formats.reading import WindowLength
from thermoscore.formats.units import density_factor

DENSITY_WORDS = {"density", "densities", "dens", "den", "rho"}
_NORMALISED_WORDS = {"normalized", "normalised"}
_NOT_THE_DENSITY = {
    "electron", "ion", "number", "flag", "error", "err", "uncertainty", "sigma", "std", "stdev", "stddev", "sd",
    "deviation", "ratio",
}  # fmt: skip
# In brackets after a density's title, as in rho(O2), these make it one constituent's.
_SPECIES = {"o", "o1", "o2", "n", "n2", "n4s", "no", "he", "h", "ar", "mmr"}
_MEAN_WORDS = {"mean", "means", "avg", "ave", "average", "averaged", "averages"}
# Brackets with one of these words hold more of the title, not a unit: density (orbit mean).
_TITLE_WORDS = {*_MEAN_WORDS, "geocentric", "geodetic"}
_UNIT_IN_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]\W*$")
_UNIT_SUFFIX = re.compile(
    r"[\s_,/]+((?:kg|g)[\s_/.·]*(?:per[\s_])?c?m[\s_^*−-]*3|k?m|met(?:er|re)s|deg(?:rees?)?|rad(?:ians?)?|s)$"
)
# In 'density at 400 km' and 'density (400 km)', km is not the column's unit.
_ENDS_IN_HEIGHT = re.compile(r"(?<![\d.])\d{3,4}[ _]?km[)\]]?$")
_NO_UNIT = re.compile(r"[-–—?]*|none|n/?a|nan", re.IGNORECASE)
_DURATION = re.compile(r"(?:^|_)(?P<number>\d+)_?(?P<unit>min|h|d)(?:utes?|rs?|ours?|ays?)?(?:_|$)")
_SECONDS = {"min": MINUTE, "h": HOUR, "d": DAY}


@dataclass(frozen=True)
class ColumnHeading:
    """A column's title as the file has it, and its unit if the format keeps that apart.

    Example:
        >>> heading = ColumnHeading("Neutral Density (g/cm³)")
        >>> heading.name, heading.unit, heading.is_density
        ('neutral_density', 'g/cm3', True)
    """

    text: str
    stated_unit: str | None = None

    @cached_property
    def _name_and_unit(self) -> tuple[str, str]:
        """The two parts of the title. The unit is empty if the title has none."""
        text = _with_word_breaks(self.text)
        unit = ""
        match = _UNIT_IN_BRACKETS.search(text) or _UNIT_SUFFIX.search(text)
        is_height = _ENDS_IN_HEIGHT.search(text)
        if match and not is_height and _TITLE_WORDS.isdisjoint(re.findall(r"[a-z]+", match[1])):
            text = text[: match.start()]
            unit = match[1].strip()
        words = re.findall(r"[^\W_]+", text.replace("ρ", "rho"))
        return "_".join(words), unit

    @property
    def name(self) -> str:
        """The title in lower case without its unit, with _ between words."""
        return self._name_and_unit[0]

    @property
    def _unit_in_title(self) -> str:
        return self._name_and_unit[1]

    @property
    def unit(self) -> str | None:
        """The unit that the format states, or else the one in the title."""
        stated = (self.stated_unit or "").strip("[]() ")
        for unit in (stated, self._unit_in_title):
            if not _NO_UNIT.fullmatch(unit):
                return unit
        return None

    @cached_property
    def words(self) -> set[str]:
        """The words of the name."""
        return set(self.name.split("_"))

    @cached_property
    def is_density(self) -> bool:
        """Whether the name or the unit says that this is the total neutral mass density."""
        if self.words & _NOT_THE_DENSITY or self.is_normalised or self._unit_in_title in _SPECIES:
            return False
        return bool(self.words & DENSITY_WORDS or density_factor(self.unit or ""))

    @property
    def is_normalised(self) -> bool:
        """Whether the name says that the values were normalised."""
        return bool(self.words & _NORMALISED_WORDS)

    @property
    def average(self) -> WindowLength | None:
        """The seconds, or the orbit, that values are means over, in titles such as 'orbit mean' and '90min_avg'."""
        if not self.words & _MEAN_WORDS:
            return None
        if self.words & {"orbit", "orbital", "orb"}:
            return "orbit"
        if match := _DURATION.search(self.name):
            seconds = float(match["number"]) * _SECONDS[match["unit"]]
            return seconds if seconds > 0 else None
        if "hourly" in self.words:
            return HOUR
        if "daily" in self.words:
            return DAY
        return None

    def height_km(self, unit_needed: bool = True) -> float | None:
        """Return the height in a title such as density_400km or, unless `unit_needed`, density_400; else None."""
        text = self.text.lower().replace("km_", "km ")
        match = re.search(r"(?<![\d.])(\d{3,4})[ _]?km\b", text)
        if not match and not unit_needed:
            match = re.search(r"(?:_|rho|den)([1-9]\d\d|1\d{3})(?:_|$)", self.name)
        return float(match[1]) if match else None

    def answers_to(self, wanted: str) -> bool:
        """Tell whether `wanted` is this title, whatever its case, punctuation and unit."""
        return self.text.strip().lower() == wanted.strip().lower() or self.name == ColumnHeading(wanted).name


def _with_word_breaks(title: str) -> str:
    """Put a title in lower case, with _ between the words that it runs together."""
    text = unicodedata.normalize("NFKC", title)
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", "_", text)  # NeutralDensity
    text = text.lower().strip()
    text = re.sub(r"^(log10|ln)\s*\(([^()]*)\)|^(log10)(?=[a-zρ])", r"\1\3_\2", text)  # ln(rho), log10rho
    return re.sub(r"(?<=orbit)(?=mean|av)", "_", text)  # orbitmean
