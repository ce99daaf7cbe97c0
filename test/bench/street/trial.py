"""One fleet and its calls, served by the baseline or by the extension."""
from typing import NamedTuple

from .baseline import NearestIdleTaxi
from .database import connect, scratch_database
from .dispatcher import Dispatcher
from .figures import Figures, measure
from .judge import Judge, Outcome, opening_time
from .live import Extension
from .records import Place, Ride
from .roads import Roads


class Trial(NamedTuple):
    calls: list[Ride]
    places: list[Place]
    roads: Roads
    seed: int

    def run(self, dispatcher: Dispatcher) -> Outcome:
        return Judge(self.calls, self.places, self.roads, dispatcher, self.seed).run()

    def judge_baseline(self) -> Figures:
        return measure(self.run(NearestIdleTaxi(self.places)))

    def simulate_baseline(self, fitted_database: str) -> float:
        with scratch_database(fitted_database) as database, connect(database) as cursor:
            extension = Extension(cursor, 'nearest_idle', self.places, opening_time(self.calls))
            return extension.simulated_wait(self.calls)

    def judge_policy(self, fitted_database: str, policy: str) -> Figures:
        with scratch_database(fitted_database) as database, connect(database) as cursor:
            extension = Extension(cursor, policy, self.places, opening_time(self.calls))
            simulated_wait = extension.simulated_wait(self.calls)
            return measure(self.run(extension), simulated_wait)
