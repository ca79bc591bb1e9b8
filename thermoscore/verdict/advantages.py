"""What gives a model an advantage: it sees recent observations, or it was fitted to the satellite being scored."""

from collections.abc import Iterable

from thermoscore.catalog import configs
from thermoscore.catalog.added_models import BEST, CALIBRATED, CORRECTED, FILTERED_MEMBER, PERSISTENCE, SCALED
from thermoscore.core.times import as_datetime
from thermoscore.core.wording import listed
from thermoscore.results.campaign import PUBLISHED
from thermoscore.results.event import SatelliteResult

# The one ensemble whose weights need no training.
_EQUAL_WEIGHTS = "ensemble-ew"


def seeing_observations(part: SatelliteResult) -> set[str]:
    """Name the models of a satellite's tables that are updated by observations, or trained on those just before."""
    models = set()
    if part.ensemble:
        models |= {BEST, FILTERED_MEMBER, PERSISTENCE}
        if not part.ensemble.are_weights_saved:
            models |= part.ensemble.weights.keys() - {_EQUAL_WEIGHTS}
    if part.assimilation:
        models |= {CALIBRATED, SCALED}
    return models


def forecast_sees_observations(model: str) -> bool:
    """Tell whether a forecast starts from the observations before its issue time."""
    return model == PERSISTENCE or model.endswith(CORRECTED)


def fitted_satellites(model: str, satellites: Iterable[str]) -> list[str]:
    """Keep those of the satellites on which a model of the catalog was fitted or checked, each once."""
    fitted = _fitted_data(model)
    if not fitted:
        return []
    return [satellite for satellite in dict.fromkeys(satellites) if satellite in fitted.satellites]


def _fitted_data(model: str) -> configs.FittedData | None:
    for name, info in configs.models().items():
        if model in (name, f"{info.ccmc}{PUBLISHED}"):
            return info.fitted
    return None


def fitted_sentences(models: Iterable[str], scored: list[tuple[str, float]]) -> list[str]:
    """Say whose makers used which satellites. `scored` pairs each satellite with its event's start."""
    models_by_data: dict[str, list[str]] = {}
    for model in dict.fromkeys(models):
        fitted = _fitted_data(model)
        satellites = fitted_satellites(model, [satellite for satellite, _ in scored])
        if not fitted or not satellites:
            continue
        data = f"densities of {listed(configs.satellite_title(satellite) for satellite in satellites)}"
        first_year = min(as_datetime(start).year for satellite, start in scored if satellite in satellites)
        if first_year > fitted.published:
            data = f"earlier {data}"
        models_by_data.setdefault(data, []).append(model)

    sentences = []
    for data, names in models_by_data.items():
        pronoun = "it" if len(names) == 1 else "them"
        sentences.append(
            f"The makers of {listed(names)} fitted or checked {pronoun} on {data}, which may favour {pronoun} here."
        )
    return sentences
