"""QuantLib's prices and fits, which Almanach's rate models are tested against.

    pip install QuantLib==1.44
    python tests/quantlib/make_values.py                   # rewrites values.csv
    python tests/quantlib/make_values.py --fit SURFACE     # prints QuantLib's fit of both models

SURFACE is a CSV file with the columns expiry, tenor, forward and normal_vol, and periods such as 1M or 10Y.
A calendar without holidays and a simple day count make every year fraction exact.
"""

import argparse
import csv
import itertools
import math
import time
from collections.abc import Iterator
from dataclasses import astuple, dataclass, fields
from pathlib import Path
from typing import Any

import QuantLib as ql  # type: ignore[import-untyped, import-not-found, unused-ignore]

TODAY = ql.Date(15, 1, 2020)
CALENDAR = ql.NullCalendar()
DAY_COUNT = ql.SimpleDayCounter()
YEAR = ql.Period(1, ql.Years)
LAST_YEAR = 70

# The continuous zero rate at each whole year t is long_rate + (short_rate - long_rate)·exp(-t/8).
CURVES = [(0.03, 0.03), (0.01, 0.04), (-0.008, -0.001)]
# Hull-White is (a, sigma), and G2++ is (a, sigma, b, eta, rho). QuantLib prices G2++ only with the slow factor last.
MODELS = [
    (0.05, 0.01),
    (0.4, 0.02),
    (0.5, 0.01, 0.05, 0.008, -0.7),
    (0.3, 0.025, 0.08, 0.02, -0.95),
    (1.2, 0.012, 0.02, 0.005, 0.4),
]
# Where a fit starts: QuantLib's default parameters, then others, so that it is given its best chance.
STARTS = [
    (0.1, 0.01),
    (0.01, 0.005),
    (0.1, 0.01, 0.1, 0.01, -0.75),
    (0.5, 0.01, 0.05, 0.008, -0.7),
    (0.1, 0.01, 0.01, 0.008, -0.9),
]


@dataclass
class Value:
    """A price per unit of notional. `tenor` counts the years from `expiry` to the last flow."""

    instrument: str
    expiry: int
    tenor: int
    strike: float | None
    x: float | None
    y: float | None
    price: float


def date(years: int) -> Any:
    return TODAY + ql.Period(years, ql.Years)


def make_curve(prices: list[float]) -> Any:
    """Log-linear through the prices for 0, 1, 2... years, then at the last forward rate."""
    curve = ql.DiscountCurve([date(year) for year in range(len(prices))], prices, DAY_COUNT)
    curve.enableExtrapolation()
    return ql.YieldTermStructureHandle(curve)


def make_model(curve: Any, parameters: tuple[float, ...]) -> Any:
    return ql.HullWhite(curve, *parameters) if len(parameters) == 2 else ql.G2(curve, *parameters)


def make_engine(model: Any, intervals: int) -> Any:
    if isinstance(model, ql.G2):
        return ql.G2SwaptionEngine(model, 8.0, intervals)
    return ql.JamshidianSwaptionEngine(model)


def make_index(curve: Any) -> Any:
    return ql.IborIndex("yearly", YEAR, 0, ql.EURCurrency(), CALENDAR, ql.Unadjusted, False, DAY_COUNT, curve)


def bonds(curve: Any, parameters: tuple[float, ...]) -> Iterator[Value]:
    """Zero-coupon prices at a later date, given the factors then."""
    model = make_model(curve, parameters)
    for expiry, tenor, x, y in [(1, 1, 0.0, 0.0), (5, 10, 0.015, -0.004), (30, 30, -0.02, 0.01)]:
        if len(parameters) == 2:
            # QuantLib's Hull-White takes the short rate, which is the factor plus its mean.
            a, sigma = parameters
            forward = curve.forwardRate(float(expiry), float(expiry), ql.Continuous, ql.NoFrequency).rate()
            rate = x + forward + 0.5 * (sigma * math.expm1(-a * expiry) / a) ** 2
            yield Value("bond", expiry, tenor, None, x, None, model.discountBond(expiry, expiry + tenor, rate))
        else:
            yield Value("bond", expiry, tenor, None, x, y, model.discountBond(expiry, expiry + tenor, [x, y]))


def bond_puts(curve: Any, parameters: tuple[float, ...]) -> Iterator[Value]:
    model = make_model(curve, parameters)
    for (expiry, tenor), moneyness in itertools.product([(1, 5), (10, 20)], [0.97, 1.0, 1.05]):
        strike = round(moneyness * curve.discount(float(expiry + tenor)) / curve.discount(float(expiry)), 3)
        price = model.discountBondOption(ql.Option.Put, strike, expiry, expiry + tenor)
        yield Value("bond_put", expiry, tenor, strike, None, None, price)


def swaptions(curve: Any, parameters: tuple[float, ...]) -> Iterator[Value]:
    """Payer swaptions, near the money and 1% either side."""
    engine, index = make_engine(make_model(curve, parameters), 2000), make_index(curve)
    for (expiry, tenor), offset in itertools.product([(1, 2), (5, 10), (20, 30)], [-0.01, 0.0, 0.01]):
        prices = [curve.discount(float(year)) for year in range(expiry, expiry + tenor + 1)]
        strike = round((prices[0] - prices[-1]) / sum(prices[1:]) + offset, 4)
        dates = ql.Schedule([date(year) for year in range(expiry, expiry + tenor + 1)], CALENDAR, ql.Unadjusted)
        swap = ql.VanillaSwap(ql.Swap.Payer, 1.0, dates, strike, DAY_COUNT, dates, index, 0.0, DAY_COUNT)
        swaption = ql.Swaption(swap, ql.EuropeanExercise(date(expiry)))
        swaption.setPricingEngine(engine)
        yield Value("swaption", expiry, tenor, strike, None, None, swaption.NPV())


def write_values(path: Path) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["short_rate", "long_rate", "a", "sigma", "b", "eta", "rho", *(f.name for f in fields(Value))])
        for (short, long), parameters in itertools.product(CURVES, MODELS):
            rates = [long + (short - long) * math.exp(-year / 8) for year in range(LAST_YEAR + 1)]
            curve = make_curve([math.exp(-year * rate) for year, rate in enumerate(rates)])
            for make in (bonds, bond_puts, swaptions):
                for value in make(curve, parameters):
                    blanks = [None] * (5 - len(parameters))
                    writer.writerow([short, long, *parameters, *blanks, *astuple(value)[:-1], f"{value.price:.14f}"])


def par_curve(quotes: list[dict[str, str]]) -> list[float]:
    """Prices by year, from the forwards of the first expiry taken as par rates, linear between tenors."""
    first = [quote for quote in quotes if quote["expiry"] == quotes[0]["expiry"]]
    tenors = [float(ql.Period(quote["tenor"]).length()) for quote in first]
    par_rate = ql.LinearInterpolation(tenors, [float(quote["forward"]) for quote in first])
    prices = [1.0]
    for year in range(1, int(tenors[-1]) + 1):
        rate = par_rate(year, True)
        prices.append((1 - rate * sum(prices[1:])) / (1 + rate))
    return prices


def print_fits(surface: Path) -> None:
    """The error is Almanach's: the root mean square of the price errors, each divided by its vega."""
    with surface.open(newline="", encoding="utf-8") as file:
        quotes = list(csv.DictReader(file))
    curve = make_curve(par_curve(quotes))
    index = make_index(curve)
    helpers, scales = [], []
    for quote in quotes:
        periods = ql.Period(quote["expiry"]), ql.Period(quote["tenor"])
        # The helper times its volatility in actual days over 365, whatever day count it is given.
        expiry = TODAY + periods[0]
        stretch = DAY_COUNT.yearFraction(TODAY, expiry) / ql.Actual365Fixed().yearFraction(TODAY, expiry)
        scales.append(math.sqrt(stretch))
        terms = ql.makeQuoteHandle(float(quote["normal_vol"]) * scales[-1]), index, YEAR, DAY_COUNT, DAY_COUNT, curve
        error_type = ql.BlackCalibrationHelper.PriceError
        helpers.append(ql.SwaptionHelper(*periods, *terms, error_type, ql.nullDouble(), 1.0, ql.Normal))
    vegas = [helper.blackPrice(scale) for helper, scale in zip(helpers, scales, strict=True)]
    for start in STARTS:
        model, began = make_model(curve, start), time.perf_counter()
        for helper in helpers:
            helper.setPricingEngine(make_engine(model, 64))
        end = ql.EndCriteria(1000, 100, 1e-8, 1e-8, 1e-8)
        try:
            model.calibrate(helpers, ql.LevenbergMarquardt(), end, ql.NoConstraint(), [vega**-2 for vega in vegas])
        except RuntimeError as error:
            print(f"{type(model).__name__} from {start}: {error}")
            continue
        seconds = time.perf_counter() - began
        for helper in helpers:
            helper.setPricingEngine(make_engine(model, 2000))
        errors = [helper.calibrationError() / vega for helper, vega in zip(helpers, vegas, strict=True)]
        basis_points = 1e4 * math.sqrt(sum(error**2 for error in errors) / len(errors))
        fitted = ", ".join(f"{parameter:.7g}" for parameter in model.params())
        print(f"{type(model).__name__} from {start}: {basis_points:.7f} bp in {seconds:.1f} s at ({fitted})")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--fit", type=Path, metavar="SURFACE", help="print QuantLib's fit to this surface")
    surface = parser.parse_args().fit
    ql.Settings.instance().evaluationDate = TODAY
    if surface:
        print_fits(surface)
    else:
        write_values(Path(__file__).with_name("values.csv"))


if __name__ == "__main__":
    main()
