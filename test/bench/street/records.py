"""Places and recorded rides. Times are in seconds since 1970."""
import csv
import gzip
import math
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

KM_A_DEGREE = 111.195
MINUTE = 60
HOUR = 60 * MINUTE
DAY = 24 * HOUR


class Place(NamedTuple):
    lon: float
    lat: float

    def km_to(self, other: 'Place') -> float:
        narrowing = math.cos(math.radians((self.lat + other.lat) / 2))
        return KM_A_DEGREE * math.hypot((other.lon - self.lon) * narrowing, other.lat - self.lat)

    def towards(self, other: 'Place', share: float) -> 'Place':
        return Place(self.lon + share * (other.lon - self.lon),
                     self.lat + share * (other.lat - self.lat))


class Ride(NamedTuple):
    """The recorded pickup time serves as the time of the call."""
    called_at: float
    seconds: float
    origin: Place
    destination: Place
    driven_km: float

    @property
    def straight_km(self) -> float:
        return self.origin.km_to(self.destination)


def read_rides(path: Path) -> list[Ride]:
    """The rides of a gzipped CSV file, earliest first."""
    def ride(row: dict[str, str]) -> Ride:
        start, end = (datetime.fromisoformat(row[column].replace('Z', '+00:00')).timestamp()
                      for column in ('pickup_at', 'dropoff_at'))
        return Ride(start, end - start,
                    Place(float(row['origin_lon']), float(row['origin_lat'])),
                    Place(float(row['destination_lon']), float(row['destination_lat'])),
                    float(row['distance_km']))

    with gzip.open(path, 'rt', newline='') as file:
        return sorted(map(ride, csv.DictReader(file)))


def called_between(rides: list[Ride], start: float, end: float) -> list[Ride]:
    return [ride for ride in rides if start <= ride.called_at < end]
