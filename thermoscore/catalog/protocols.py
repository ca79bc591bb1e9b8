"""The scopes and metrics that each protocol writes to scores.csv."""

from typing import NamedTuple


class Protocol(NamedTuple):
    """Every scope has every metric, as far as the data allow."""

    scopes: list[str]
    metrics: list[str]


PROTOCOLS = {
    "timescale": Protocol(
        ["epoch", "orbit", "day", "27-day", "year"],
        [
            *("mean_oc", "total_oc", "std_oc", "std_oc_pct", "rms_oc", "r", "bias", "error_std", "std_ratio"),
            *("rmse", "mae", "aapd", "nse"),
        ],
    ),
    "phases": Protocol(
        ["pre_storm", "onset", "main_recovery", "post_storm", "total"],
        ["mean_oc", "std_oc", "r", "rms_oc", "debiased_mean_oc"],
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
