"""The cities that are judged, all made from San Francisco's records."""
import random
from collections.abc import Callable
from datetime import date, datetime, time, timedelta, timezone
from typing import NamedTuple

from .records import DAY, HOUR, Place, Ride, called_between

TIME_ZONE = 'America/Los_Angeles'
SUMMER_TIME = timezone(timedelta(hours=-7))
CENTRE = Place(-122.42, 37.78)

# The shares are about the most that the baseline copes with, given the fleets below.
DENSE_DAYS = 3
DENSE_SHARE = 0.89
THIN_SHARE = 0.2
THIN_STRETCH = 2.5
THIN_SLOWING = 1.75
THIN_RECORDS = 2000


class City(NamedTuple):
    history: list[Ride]
    """All that a dispatcher may learn from."""
    calls: list[Ride]
    street_records: list[Ride]
    """What the judge times empty drives by."""


def _clock(day: date, hour: int) -> float:
    return datetime.combine(day, time(hour), SUMMER_TIME).timestamp()


def _some_of(rides: list[Ride], share: float) -> list[Ride]:
    dice = random.Random(0)
    return [ride for ride in rides if dice.random() < share]


def san_francisco(rides: list[Ride], day: date) -> City:
    start = _clock(day, 4)
    calls = called_between(rides, start, start + DAY)
    return City(called_between(rides, 0, _clock(day, 0)), calls, calls)


def dense(rides: list[Ride], day: date) -> City:
    """Several days' afternoons and evenings, laid over one another."""
    start = _clock(day, 18)
    laid = sorted(ride._replace(called_at=ride.called_at + shift)
                  for shift in range(0, DENSE_DAYS * DAY, DAY)
                  for ride in called_between(rides, start - shift - 4 * HOUR,
                                             start - shift + 4 * HOUR))
    kept = _some_of(laid, DENSE_SHARE)
    return City(called_between(kept, 0, start), called_between(kept, start, start + DAY),
                called_between(laid, start, start + DAY))


def thin(rides: list[Ride], day: date) -> City:
    """A few of the rides, on a map that is stretched and has quicker roads."""
    def stretched(some: list[Ride]) -> list[Ride]:
        return [Ride(ride.called_at, THIN_SLOWING * ride.seconds,
                     CENTRE.towards(ride.origin, THIN_STRETCH),
                     CENTRE.towards(ride.destination, THIN_STRETCH),
                     THIN_STRETCH * ride.driven_km) for ride in some]

    whole = san_francisco(rides, day)
    return City(stretched(_some_of(whole.history, THIN_SHARE)[-THIN_RECORDS:]),
                stretched(_some_of(whole.calls, THIN_SHARE)), stretched(whole.calls))


class Setting(NamedTuple):
    make_city: Callable[[list[Ride], date], City]
    day: date
    taxis: int

    @property
    def city_name(self) -> str:
        return f'{self.make_city.__name__}_{self.day:%Y_%m_%d}'


SETTINGS = {
    'thursday': Setting(san_francisco, date(2008, 5, 29), 400),
    'friday': Setting(san_francisco, date(2008, 5, 30), 400),
    'swamped': Setting(san_francisco, date(2008, 5, 29), 300),
    'dense': Setting(dense, date(2008, 5, 31), 1000),
    'thin': Setting(thin, date(2008, 5, 29), 150),
}


def starting_places(city: City, taxis: int, seed: int) -> list[Place]:
    return [ride.origin for ride in random.Random(seed).choices(city.history, k=taxis)]
