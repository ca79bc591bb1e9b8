"""The rules of the regression gate, as a rules file gives them."""

from pathlib import Path
from typing import Literal, Self

from pydantic import Field, model_validator

from thermoscore.catalog.yaml_files import YamlMapping, load_yaml, validate
from thermoscore.core.errors import suggestion
from thermoscore.core.locations import shipped
from thermoscore.scoring.metrics import DRAG_METRIC, METRICS, WORST_DRAG_METRIC
from thermoscore.scoring.protocols import PROTOCOLS, has_coverage


class Rule(YamlMapping):
    """How far a metric's error may grow in these scopes: by `tolerance`, plus `relative` times the error."""

    protocol: str
    scopes: list[str] = Field(min_length=1)
    metric: str
    tolerance: float = Field(default=0.0, ge=0)
    relative: float = Field(default=0.0, ge=0)

    @model_validator(mode="after")
    def _can_match(self) -> Self:
        """Refuse a rule that no run could give a score to check."""
        if self.protocol not in PROTOCOLS:
            raise ValueError(f"there is no protocol '{self.protocol}'.{suggestion(self.protocol, PROTOCOLS)}")
        protocol = PROTOCOLS[self.protocol]
        lacks = f"this rule can match no score: the protocol {self.protocol} has no"
        for scope in self.scopes:
            if scope not in protocol.scopes:
                raise ValueError(f"{lacks} scope '{scope}', only {', '.join(protocol.scopes)}")
            if self.metric == "coverage" and not has_coverage(self.protocol, scope):
                raise ValueError(f"{lacks} coverage at the scope '{scope}'; only timescale's epoch and the phases have")
        if self.metric not in (*protocol.metrics, "coverage"):
            raise ValueError(f"{lacks} metric '{self.metric}', only {', '.join(protocol.metrics)}")
        if self.metric in (DRAG_METRIC, WORST_DRAG_METRIC) and set(self.scopes) != {"epoch"}:
            raise ValueError(f"{lacks} {self.metric} at any scope but 'epoch'")
        return self


def _ideals() -> dict[str, float]:
    return {name: metric.ideal for name, metric in METRICS.items() if metric.ideal is not None}


def _ratios() -> list[str]:
    return [name for name, metric in METRICS.items() if metric.is_ratio]


class Rules(YamlMapping):
    """A rules file. configs/regression.yaml says what each key means."""

    format: Literal["1"] = "1"
    ideals: dict[str, float] = Field(default_factory=_ideals)
    ratios: list[str] = Field(default_factory=_ratios)
    coverage_loss: float = Field(ge=0, le=1)
    judge: Literal["scores", "campaign"] = "scores"
    slips: float = Field(default=0.2, ge=0, le=1)
    largest_slip: float = Field(default=10.0, ge=1)
    rules: list[Rule]

    @model_validator(mode="after")
    def _ideals_known(self) -> Self:
        for rule in self.rules:
            if rule.metric not in self.ideals:
                raise ValueError(f"metric '{rule.metric}' has a rule but no entry under ideals")
            if rule.metric in self.ratios and self.ideals[rule.metric] <= 0:
                raise ValueError(f"metric '{rule.metric}' is among the ratios, so its ideal must be above 0")
        return self


def regression_rules(path: Path | None = None) -> Rules:
    """Read the shipped rules, with each top-level key that the user's file has in place of theirs."""
    default = shipped("configs") / "regression.yaml"
    shipped_keys, _ = load_yaml(default)
    own_keys, lines = load_yaml(path or default)
    return validate(Rules, shipped_keys | own_keys, path or default, lines)
