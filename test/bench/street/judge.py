"""The street: it moves the taxis as a dispatcher orders, and notes what the riders meet."""
import heapq
import itertools
import random
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from .dispatcher import Dispatcher, Job
from .records import DAY, MINUTE, Place, Ride
from .roads import Roads


@dataclass
class Rider:
    ride: Ride
    taxi: int | None = None
    taxi_changes: int = 0
    first_promise: float | None = None
    picked_up_at: float | None = None


class Outcome(NamedTuple):
    riders: list[Rider]
    empty_km: float


class Leg(NamedTuple):
    """A drive along a straight line at an even speed. The taxi stands at its end afterwards."""
    origin: Place
    destination: Place
    start: float
    end: float

    def place(self, at: float) -> Place:
        if at >= self.end:
            return self.destination
        return self.origin.towards(self.destination, (at - self.start) / (self.end - self.start))


@dataclass
class Taxi:
    number: int
    leg: Leg
    fetching: int | None = None
    is_occupied: bool = False


def opening_time(calls: list[Ride]) -> float:
    """When the taxis stand at their first places: a whole minute before the first call."""
    return (calls[0].called_at // MINUTE - 1) * MINUTE


class Judge:
    def __init__(self, calls: list[Ride], places: list[Place], roads: Roads,
                 dispatcher: Dispatcher, seed: int) -> None:
        self._roads = roads
        self._dispatcher = dispatcher
        self._seed = seed
        self._now = opening_time(calls)
        self._last_call_at = calls[-1].called_at
        self._riders = [Rider(ride) for ride in calls]
        self._taxis = [Taxi(number, Leg(place, place, self._now, self._now))
                       for number, place in enumerate(places)]
        self._empty_km = 0.0
        self._agenda: list[tuple[float, int, Callable[[], None]]] = []
        self._serials = itertools.count()

    def run(self) -> Outcome:
        for number, rider in enumerate(self._riders):
            self._schedule(rider.ride.called_at, partial(self._call, number))
        self._schedule(self._now + MINUTE, self._tick)
        while self._agenda:
            self._now, _, happen = heapq.heappop(self._agenda)
            happen()
        for taxi in self._taxis:
            self._halt(taxi)
        return Outcome(self._riders, self._empty_km)

    def _schedule(self, at: float, event: Callable[[], None]) -> None:
        heapq.heappush(self._agenda, (at, next(self._serials), event))

    def _halt(self, taxi: Taxi) -> Place:
        here = taxi.leg.place(self._now)
        if not taxi.is_occupied:
            self._empty_km += taxi.leg.origin.km_to(here)
        taxi.leg = Leg(here, here, self._now, self._now)
        return here

    def _drive_empty(self, taxi: Taxi, destination: Place, errand: str) -> None:
        """The same errand meets the same luck, whichever dispatcher ordered it."""
        here = self._halt(taxi)
        luck = random.Random(f'{self._seed} {errand}').random()
        seconds = self._roads.seconds(here, destination, self._now, luck)
        taxi.leg = Leg(here, destination, self._now, round(self._now + seconds, 3))

    def _note(self, job: Job) -> None:
        rider = self._riders[job.rider]
        if rider.taxi is None:
            rider.first_promise = job.promised_at
        elif rider.taxi != job.taxi:
            rider.taxi_changes += 1
        rider.taxi = job.taxi

    def _steer(self, taxi: Taxi, job: Job | None) -> None:
        """Turns an empty taxi towards its next job, or stops one that has lost it."""
        if taxi.fetching == (job.rider if job else None):
            return
        if job is None:
            taxi.fetching = None
            self._halt(taxi)
            return
        self._note(job)
        taxi.fetching = job.rider
        self._drive_empty(taxi, self._riders[job.rider].ride.origin, f'fetch {job.rider}')
        self._schedule(taxi.leg.end, partial(self._arrive, taxi, job.rider, taxi.leg))

    def _call(self, number: int) -> None:
        ride = self._riders[number].ride
        job = self._dispatcher.take_call(number, ride.origin, ride.destination, self._now)
        if job is None:
            return
        self._note(job)
        if not self._taxis[job.taxi].is_occupied:
            self._steer(self._taxis[job.taxi], self._dispatcher.next_job(job.taxi))

    def _arrive(self, taxi: Taxi, number: int, leg: Leg) -> None:
        if taxi.leg is not leg:
            return
        rider = self._riders[number]
        if rider.picked_up_at is not None:
            raise RuntimeError(f'two taxis were sent for rider {number}')
        rider.picked_up_at = self._now
        self._dispatcher.pick_up(taxi.number, number, self._now)
        taxi.leg = Leg(self._halt(taxi), rider.ride.destination, self._now,
                       self._now + rider.ride.seconds)
        taxi.fetching, taxi.is_occupied = None, True
        self._schedule(taxi.leg.end, partial(self._drop_off, taxi, number))

    def _drop_off(self, taxi: Taxi, number: int) -> None:
        here = self._halt(taxi)
        taxi.is_occupied = False
        self._steer(taxi, self._dispatcher.drop_off(taxi.number, number, here, self._now))

    def _tick(self) -> None:
        orders = self._dispatcher.tick([taxi.leg.place(self._now) for taxi in self._taxis],
                                       self._now)
        next_jobs: dict[int, Job] = {}
        for job in orders.jobs:
            self._note(job)
            next_jobs.setdefault(job.taxi, job)
        for taxi in self._taxis:
            if taxi.is_occupied:
                continue
            self._steer(taxi, next_jobs.get(taxi.number))
            if taxi.fetching is None and taxi.number in orders.moves:
                self._drive_empty(taxi, orders.moves[taxi.number],
                                  f'move {taxi.number} {self._now}')
        if self._now < self._last_call_at or (self._now < self._last_call_at + DAY
                                              and self._dispatcher.has_riders_waiting()):
            self._schedule(self._now + MINUTE, self._tick)
