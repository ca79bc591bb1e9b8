import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.signal import lfilter

from tests.support.cli import close, event_file, numbers, thermoscore
from tests.support.tracks import as_track, save, synthetic_orbit
from thermoscore.core.times import DAY, YEAR, seconds
from thermoscore.scoring import diagnostics, fits
from thermoscore.scoring.drag import score_drag
from thermoscore.scoring.samples import Comparison


def test_a_constant_bias_gives_the_closed_form():
    # Δs = ¾ B v² Δρ T², with v = 7.6725 km/s on a circle at 400 km.
    expected = 0.75 * 0.02 * 7672.5**2 * 1e-12 * DAY**2 / 1000
    table = synthetic_orbit("2010-01-01", "2010-01-04", 60).assign(altitude=400.0)
    observed = table["density"].to_numpy()
    span = seconds("2010-01-01"), seconds("2010-01-04")
    selection = Comparison(as_track(table), observed, {"high": observed + 1e-12, "scaled": 2 * observed}, 60).select(
        *span
    )
    high, scaled = score_drag(selection, *span, 0.02).errors
    assert (high.days, high.median_km, high.worst_km) == close((3, expected, expected), 1e-4)
    assert (high.median_72h_km, high.worst_72h_km) == close((9 * expected, 9 * expected), 1e-4)
    assert scaled.median_scaled_km < 1e-9 < scaled.median_km


def test_an_early_error_costs_three_times_a_late_one():
    table = synthetic_orbit("2010-01-01", "2010-01-02", 10).assign(altitude=400.0)
    track, observed, start = as_track(table), table["density"].to_numpy(), seconds("2010-01-01")
    is_early = track.time < start + DAY / 2
    models = {"early": observed + 1e-12 * is_early, "late": observed + 1e-12 * ~is_early}
    early, late = score_drag(
        Comparison(track, observed, models, 10).select(start, start + DAY), start, start + DAY, 0.01
    ).errors
    assert early.worst_km / late.worst_km == close(3) and early.worst_72h_km is None


def test_a_semiannual_error_is_named_and_red_noise_rarely_is():
    rng, time = np.random.default_rng(0), seconds("2002-01-01") + DAY * np.arange(1461)

    def red():
        return lfilter([1], [1, -0.9], rng.normal(0, 0.03, len(time)))

    annual, semiannual = fits.harmonics("m", time, red() + 0.15 * np.cos(4 * np.pi * (time - time[99]) / YEAR))
    assert semiannual.significant and not annual.significant
    assert (semiannual.amplitude_pct, semiannual.peak_day) == pytest.approx((16.2, 100), abs=3)
    assert np.mean([h.significant for _ in range(100) for h in fits.harmonics("m", time, red())]) < 0.04
    assert fits.harmonics("m", time[:200], red()[:200]) == []


def test_the_slope_against_a_driver_matches_scipy():
    rng = np.random.default_rng(0)
    flux = rng.uniform(70, 220, 500)
    error = 0.002 * flux + rng.normal(0, 0.1, 500)
    found, fit = diagnostics.trend("m", "f107", flux, error), stats.linregress(flux, error)
    assert found.slope_pct == close(100 * np.expm1(10 * fit.slope))
    assert found.ci_high - found.slope_pct == close(1000 * 1.965 * fit.stderr, 0.2)


def test_cross_validation_matches_refitting_each_fold():
    rng = np.random.default_rng(0)
    kp = rng.uniform(0, 6, 600)
    density = 1e-12 * (1 + 0.2 * kp + rng.normal(0, 0.1, 600))
    errors = []
    for fold in np.split(np.arange(600), 100):
        line = np.polyfit(np.delete(kp, fold), np.delete(density, fold), 1)
        errors.append(np.sqrt(np.mean((np.polyval(line, kp[fold]) - density[fold]) ** 2)))
    assert fits.cross_validated_rmse([kp], density) == close(np.mean(errors))


def test_an_error_put_in_one_place_is_found_there():
    table = synthetic_orbit("2003-10-15", "2003-11-12", 120)
    hour = (table["time"].dt.hour + table["time"].dt.minute / 60 + table["longitude"] / 15) % 24
    wrong = table.assign(density=table["density"] / np.where(table["latitude"] > 40, 2, 1))
    event = event_file("2003-10-15", "2003-11-11", "synthetic")
    ran = thermoscore(
        "run",
        event,
        "--obs",
        f"synthetic={save(table, 'o.csv')}",
        "--set=synthetic.normalised_km=none",
        "--model",
        f"m={save(wrong, 'm.csv')}",
        "--format",
        "html",
    )
    part = ran.stored["satellites"][0]
    found = part["diagnostics"]
    assert {score["region"]: score["mean_oc"] for score in found["polar"]} == close({"north": 2, "south": 1})
    ratio = np.array(found["local_time"]["ratio"]["m"], dtype=float).reshape(12, 12)
    assert np.nanmin(ratio[9:]) == 2 and np.nanmax(ratio[:8]) == 1
    counts = np.histogram2d(table["latitude"], hour, [np.arange(-90, 91, 15), np.arange(0, 25, 2)])[0]
    assert found["local_time"]["counts"] == counts.ravel().tolist()
    assert sum(found["activity"]["counts"]) == ran.row("m", "r", "orbit")["n"]
    assert set(found["explained"]["observed"]) == {"mean", "kp", "f107", "both"}
    series = {series["scope"]: series for series in part["series"]}
    orbits = pd.Series(series["orbit"]["ratio"]["m"], pd.to_datetime(series["orbit"]["time"], unit="s"), dtype=float)
    running = np.exp(np.log(orbits).rolling("24h", center=True).mean())
    assert series["24h-running"]["ratio"]["m"][1:-1] == close(running.tolist()[1:-1], 1e-4)
    assert "Kp by F10.7" in (ran.folder / "scorecard.html").read_text()


def test_real_years_give_yearly_and_27_day_scores(shared):
    path = shared / "observations/global-mean-daily-1967-2007.csv"
    ran = numbers(
        event_file("2002-01-01", "2004-12-31", "global-mean"),
        "--obs",
        f"global-mean={path}",
        "--model",
        "nrlmsise00-daily",
    )
    table = pd.read_csv(path).query("2002 <= year <= 2004")
    means = (10 ** table[["log10_density_400km", "log10_msis_400km"]]).groupby(table["year"]).mean().to_numpy()
    row = ran.row("nrlmsise00-daily", "mean_oc", "year", satellite="global-mean-400km")
    assert (row["n"], row["value"]) == close((3, np.exp(np.log(means[:, 0] / means[:, 1]).mean())), 0.01)
    assert ran.row("nrlmsise00-daily", "r", "27-day", satellite="global-mean-400km")["n"] == 40


def test_the_worst_day_is_the_one_with_the_largest_error():
    table = synthetic_orbit("2010-01-01", "2010-01-04", 60).assign(altitude=400.0)
    track, observed = as_track(table), table["density"].to_numpy()
    span = seconds("2010-01-01"), seconds("2010-01-04")
    model = observed + 1e-12 * np.array([1, 3, 1])[((track.time - span[0]) // DAY).astype(int)]
    (error,) = score_drag(Comparison(track, observed, {"m": model}, 60).select(*span), *span, 0.02).errors
    assert error.worst_km == close(3 * 0.75 * 0.02 * 7672.5**2 * 1e-12 * DAY**2 / 1000, 1e-3)
