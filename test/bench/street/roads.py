"""How long an empty drive takes: as long as a recorded ride that is like it."""
import bisect
import math
from typing import Protocol

import numpy as np

from .records import DAY, KM_A_DEGREE, Place, Ride

# Of so many rides of about the drive's length, so many are the most alike in place and hour.
OF_LIKE_LENGTH = 1500
MOST_ALIKE = 40
# At either end of those, this share is left out: a record's times are only good to a minute.
TRIMMED = 0.05
# A ride that went further than this many straight lines was an errand, not a way from A to B.
LONGEST_DETOUR = 2.0
# Starting and stopping cost as much time as this distance.
OVERHEAD_KM = 0.3
# An hour's difference then counts like a kilometre's.
CLOCK_RADIUS_KM = 24 / math.tau


class Roads(Protocol):
    def seconds(self, origin: Place, destination: Place, at: float, luck: float) -> float:
        """The time of a drive. Luck runs from 0, the quickest, to just under 1."""


class RecordedRoads:
    def __init__(self, rides: list[Ride]) -> None:
        direct = sorted((ride for ride in rides
                         if ride.driven_km <= LONGEST_DETOUR * ride.straight_km),
                        key=lambda ride: ride.straight_km)
        self._km_a_degree_east = KM_A_DEGREE * math.cos(math.radians(direct[0].origin.lat))
        self._lengths = [ride.straight_km for ride in direct]
        self._paces = np.array([ride.seconds / (ride.straight_km + OVERHEAD_KM) for ride in direct])
        self._traits = np.array([self._traits_of(ride.origin, ride.destination, ride.called_at)
                                 for ride in direct])

    def _traits_of(self, origin: Place, destination: Place, at: float) -> list[float]:
        clock = math.tau * (at % DAY) / DAY
        return [origin.lon * self._km_a_degree_east, origin.lat * KM_A_DEGREE,
                destination.lon * self._km_a_degree_east, destination.lat * KM_A_DEGREE,
                CLOCK_RADIUS_KM * math.cos(clock), CLOCK_RADIUS_KM * math.sin(clock)]

    def seconds(self, origin: Place, destination: Place, at: float, luck: float) -> float:
        km = origin.km_to(destination)
        centred = bisect.bisect(self._lengths, km) - OF_LIKE_LENGTH // 2
        first = max(0, min(centred, len(self._lengths) - OF_LIKE_LENGTH))
        gaps = self._traits[first:first + OF_LIKE_LENGTH] - self._traits_of(origin, destination, at)
        count = min(MOST_ALIKE, len(gaps))
        alike = np.argpartition(np.einsum('ij,ij->i', gaps, gaps), count - 1)[:count]
        paces = np.sort(self._paces[first + alike])
        return float(paces[int(count * (TRIMMED + luck * (1 - 2 * TRIMMED)))]) * (km + OVERHEAD_KM)
