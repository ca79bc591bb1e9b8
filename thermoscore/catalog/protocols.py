"""The scopes and metrics that each protocol writes to scores.csv."""

from typing import NamedTuple


class Protocol(NamedTuple):
    """Every scope has every metric, as far as the data allow."""

    scopes: list[str]
    metrics: list[str]


LEADS_H = (1, 3, 6, 12, 24, 48, 72)
# With the drivers known at the issue time, and with those that were observed.
FORECAST, HINDCAST = BY_LEAD = "forecast", "hindcast"
# Only of models that state their uncertainty.
UNCERTAINTY_METRICS = ("crps", "coverage_90", "spread_skill")
_LEADS = Protocol(
    [f"lead_{lead}h" for lead in LEADS_H],
    ["rms_oc", "std_oc", "mean_oc", "rmse", "skill", "along_track_km", *UNCERTAINTY_METRICS],
)

PROTOCOLS = {
    FORECAST: _LEADS,
    HINDCAST: _LEADS,
    "timescale": Protocol(
        ["epoch", "orbit", "day", "27-day", "year"],
        [
            *("mean_oc", "total_oc", "std_oc", "std_oc_pct", "rms_oc", "r", "bias", "error_std", "std_ratio"),
            *("rmse", "mae", "aapd", "nse", *UNCERTAINTY_METRICS),
        ],
    ),
    "phases": Protocol(
        ["pre_storm", "onset", "main_recovery", "post_storm", "total"],
        ["mean_oc", "std_oc", "r", "rms_oc", "debiased_mean_oc", *UNCERTAINTY_METRICS],
    ),
    "baseline": Protocol(
        ["none", "sh1", "sh2", "sh3", "sh4", "sh5", "sh6"],
        [
            *("ratio_max", "ratio_avg", "time_delay_h", "idc", "idc_ratio", "change_max_pct", "change_mean_pct"),
            *("mae", "nrmse", "pe", "peak_error", "recovery_h", "recovery_error_h", "overcooling_pct"),
            "overcooling_error_pct",
        ],
    ),
}
