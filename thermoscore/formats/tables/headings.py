"""A column's title, and what it says."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property

from thermoscore.core.times import DAY, HOUR, MINUTE
from thermoscore.formats.reading import WindowLength
from thermoscore.formats.units import density_factor

DENSITY_WORDS = {"density", "densities", "dens", "den", "rho"}
_NOT_THE_DENSITY = {"electron", "ion", "number", "flag", "error", "err", "uncertainty", "sigma", "std", "normalized"}
_NOT_THE_DENSITY |= {"normalised", "ratio", "stdev", "stddev", "sd", "deviation"}
_SPECIES = {"o", "o1", "o2", "n", "n2", "n4s", "no", "he", "h", "ar", "mmr"}
_MEAN_WORDS = {"mean", "means", "avg", "ave", "average", "averaged", "averages"}
_UNIT_SUFFIX = re.compile(
    r"[\s_,/]+((?:kg|g)[\s_/.·]*(?:per[\s_])?c?m[\s_^*−-]*3|k?m|met(?:er|re)s|deg(?:rees?)?|rad(?:ians?)?|s)$"
)
_NO_UNIT = re.compile(r"[-–—?]*|none|n/?a|nan", re.IGNORECASE)


@dataclass(frozen=True)
class ColumnHeading:
    """A column's title, and its unit if the format keeps that apart."""

    text: str
    stated_unit: str | None = None

    @cached_property
    def _split(self) -> tuple[str, str | None]:
        text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", "_", unicodedata.normalize("NFKC", self.text)).lower().strip()
        text = re.sub(r"^(log10|ln)\s*\(([^()]*)\)|^(log10)(?=[a-zρ])", r"\1\3_\2", text)
        text = re.sub(r"(?<=orbit)(?=mean|av)", "_", text)
        match = re.search(r"[(\[]([^()\[\]]*)[)\]]\W*$", text) or _UNIT_SUFFIX.search(text)
        # What is in brackets may be more of the title: density (orbit mean).
        if match and set(re.findall(r"[a-z]+", match[1])) & {*_MEAN_WORDS, "geocentric", "geodetic"}:
            match = None
        name = text[: match.start()] if match else text
        return "_".join(re.findall(r"[^\W_]+", name.replace("ρ", "rho"))), match[1].strip() if match else None

    @property
    def name(self) -> str:
        """The title in lower case without its unit, with _ between words."""
        return self._split[0]

    @property
    def unit(self) -> str | None:
        """The unit that the format states, or else the one in the title."""
        units = (self.stated_unit or "").strip("[]() "), self._split[1] or ""
        return next((unit for unit in units if not _NO_UNIT.fullmatch(unit)), None)

    @cached_property
    def words(self) -> set[str]:
        """The words of the name."""
        return set(self.name.split("_"))

    @cached_property
    def is_density(self) -> bool:
        """Whether the name or the unit says that this is the total neutral mass density."""
        named = self.words & DENSITY_WORDS or density_factor(self.unit or "")
        return bool(named) and not self.words & _NOT_THE_DENSITY and self._split[1] not in _SPECIES

    @property
    def average(self) -> WindowLength | None:
        """What the values are means over, in titles such as 'orbit mean', 'hourly average' and '90min_avg'."""
        if not self.words & _MEAN_WORDS:
            return None
        if self.words & {"orbit", "orbital", "orb"}:
            return "orbit"
        if match := re.search(r"(?:^|_)(\d+)_?(min|h|d)(?:utes?|rs?|ours?|ays?)?(?:_|$)", self.name):
            return float(match[1]) * {"min": MINUTE, "h": HOUR, "d": DAY}[match[2]] or None
        return next((length for word, length in (("hourly", HOUR), ("daily", DAY)) if word in self.words), None)

    def height_km(self, unit_needed: bool = True) -> float | None:
        """The height in a name such as density_400km, or else density_400."""
        text = self.text.lower().replace("km_", "km ")
        match = re.search(r"(?<![\d.])(\d{3,4})[ _]?km\b", text)
        if not match and not unit_needed:
            match = re.search(r"(?:_|rho|den)([1-9]\d\d|1\d{3})(?:_|$)", self.name)
        return float(match[1]) if match else None

    def answers_to(self, wanted: str) -> bool:
        """Whether `wanted` is this title, in any spelling."""
        return self.text.strip().lower() == wanted.strip().lower() or self.name == ColumnHeading(wanted).name
