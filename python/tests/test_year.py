"""The year: dates, counts and treaties."""
import pandas as pd
import pytest

import fitcop

DAYS = pd.to_datetime(["2020-01-15", "2020-08-21", "2020-12-31", "2022-01-01", "2022-06-23", "2022-12-28"])
PAID = [12.0, 21, 9, 1, 18, 5]
QUICK = dict(margin="exponential", bootstrap=0, kind="none", quiet=True)

pytestmark = pytest.mark.filterwarnings("ignore::fitcop.FitcopWarning")


@pytest.mark.parametrize("dates", [
    DAYS, DAYS.date, DAYS.to_period("M"), DAYS.tz_localize("Asia/Tokyo"), DAYS + pd.Timedelta("23:59:59.5"),
])
def test_dates_go_through(dates):
    claims = pd.DataFrame({"paid": PAID, "day, of loss": dates})
    year = fitcop.risk(claims, date="day, of loss", years=range(2019, 2023), **QUICK).annual
    assert year["count"]["years"] == [2019, 2020, 2021, 2022] and year["count"]["counts"] == [0, 3, 0, 3]
    assert year["observed_totals"] == [0, 42, 0, 24] and year["net"] is None


def test_a_model_keeps_its_count_for_treaties_and_draws():
    claims = pd.DataFrame({"paid": PAID, "day": DAYS})
    fitted = fitcop.risk(claims, date="day", years=(2020, 2022), count="poisson", **QUICK)
    assert list(fitted.table.query("measure == 'year_claims'")["year"]) == [2020, 2021, 2022]
    tower = ["5xs0", "infxs5,rate=0"]
    priced = fitcop.risk(fitted, treaty=tower, kind="counts")
    assert sum(each["ceded"]["value"] for each in priced.annual["treaties"]) == pytest.approx(22, rel=1e-4)
    assert priced.annual["treaties"][1]["rate_on_line"] is None and list(priced.pictures) == ["counts.png"]
    assert list(fitcop.sample(fitted, 3, annual=True)) == ["claims", "paid", "total", "largest"]
    assert list(fitcop.sample(fitted, 3, annual=False)) == ["paid"]
    assert list(fitcop.sample(fitted, 9, treaty=tower)["net"]) == pytest.approx([0] * 9, abs=1e-9)


def test_without_a_count_there_is_no_year():
    assert fitcop.risk(PAID, **QUICK).annual is None
    with pytest.raises(fitcop.FitcopUsageError, match="`treaty` is priced for a year"):
        fitcop.risk(PAID, treaty="5xs10")
    with pytest.raises(fitcop.FitcopUsageError, match="without a gap"):
        fitcop.risk(PAID, date="day", years=[2019, 2020, 2022])
