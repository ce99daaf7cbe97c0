"""Puts made-up towns before the street benchmark's judge, and prints what test/shell/street.sh
checks. The argument names the case."""
import random
import sys

from street.baseline import NearestIdleTaxi
from street.database import connect, fit, scratch_database
from street.dispatcher import Job, Orders
from street.figures import measure, row
from street.judge import Outcome, opening_time
from street.live import Extension
from street.records import HOUR, KM_A_DEGREE, MINUTE, Place, Ride
from street.roads import RecordedRoads
from street.trial import Trial

NOON = 1709640000  # of 5 March 2024, UTC


def milestone(km: float) -> Place:
    """On a road that runs due north."""
    return Place(10, 50 + km / KM_A_DEGREE)


def along(minute: float, from_km: float, to_km: float, minutes: float) -> Ride:
    return Ride(NOON + minute * MINUTE, minutes * MINUTE, milestone(from_km), milestone(to_km),
                abs(to_km - from_km))


class KmAMinute:
    def seconds(self, origin: Place, destination: Place, at: float, luck: float) -> float:
        return origin.km_to(destination) * MINUTE


class SecondThoughts(NearestIdleTaxi):
    """Promises taxi 0 for 12:06, hands the job to taxi 1 at 12:02, and moves taxi 0 at 12:03."""

    def take_call(self, rider: int, origin: Place, destination: Place, at: float) -> Job:
        self._fetching = {0: Job(0, rider, NOON + 6 * MINUTE)}
        return self._fetching[0]

    def tick(self, places: list[Place], at: float) -> Orders:
        if at == NOON + 2 * MINUTE:
            self._fetching = {1: Job(1, 0, NOON + 9 * MINUTE)}
        return Orders(list(self._fetching.values()),
                      {0: milestone(1)} if at == NOON + 3 * MINUTE else {})


def print_waits(outcome: Outcome) -> None:
    print(*('unserved' if rider.picked_up_at is None
            else f'{round(rider.picked_up_at - rider.ride.called_at, 3):.1f}'
            for rider in outcome.riders))


def print_figures(outcome: Outcome) -> None:
    figures = measure(outcome)
    print(*row('', figures, figures._replace(mean_wait=10 * MINUTE)).split())


def one_road() -> None:
    trial = Trial([along(0, 2, 5, 10), along(1, 4, 20, 10), along(2, 9, 0, 5), along(3, 6, 7, 2)],
                  [milestone(0), milestone(10)], KmAMinute(), seed=1)
    outcome = trial.run(NearestIdleTaxi(trial.places))
    print_waits(outcome)
    print_figures(outcome)


def second_thoughts() -> None:
    trial = Trial([along(0, 6, 0, 5)], [milestone(0), milestone(9)], KmAMinute(), seed=1)
    print_figures(trial.run(SecondThoughts(trial.places)))


def like_rides() -> None:
    quick = [along(0, 0, 0.7, (100 + n) / MINUTE) for n in range(40)]
    elsewhere = [along(0, 30, 30.7, 10)] * 40
    errands = [along(0, 0, 0.7, 20)._replace(driven_km=5)] * 40
    roads = RecordedRoads(elsewhere + errands + quick)
    print(*(round(roads.seconds(milestone(start), milestone(start + km), NOON, luck))
            for start, km, luck in [(0, 0.7, 0), (0, 0.7, 0.51), (0, 0.7, 0.999), (0, 1.7, 0),
                                    (30, 0.7, 0)]))


def square_town(dice: random.Random, start: float, count: int) -> list[Ride]:
    """A call every two minutes or so, in a square of about 3 km a side."""
    def place() -> Place:
        return Place(round(dice.uniform(10, 10.04), 5), round(dice.uniform(50, 50.03), 5))

    def ride() -> Ride:
        origin, destination = place(), place()
        km = 1.3 * origin.km_to(destination)
        return Ride(start + dice.randrange(count * 2 * MINUTE),
                    round((90 + 120 * km) * dice.uniform(0.7, 1.4)), origin, destination, km)

    return sorted(ride() for _ in range(count))


def live() -> None:
    dice = random.Random(1)
    history = square_town(dice, NOON - 24 * HOUR, 600)
    trial = Trial(square_town(dice, NOON, 80), [ride.origin for ride in history[:7]],
                  RecordedRoads(history), seed=1)
    print_waits(trial.run(NearestIdleTaxi(trial.places)))
    with scratch_database() as fitted:
        fit(fitted, history, 'UTC')
        with scratch_database(fitted) as database, connect(database) as cursor:
            print_waits(trial.run(
                Extension(cursor, 'nearest_idle', trial.places, opening_time(trial.calls))))
            cursor.execute('SELECT count(*) FILTER (WHERE depart_at = requested_at),'
                           ' count(*) FILTER (WHERE depart_at > requested_at) FROM td_trip')
            print(*(count >= 10 for count in cursor.fetchall()[0]))
        with scratch_database(fitted) as database, connect(database) as cursor:
            outcome = trial.run(Extension(cursor, 'auto(reassign=on, reposition=on)',
                                          trial.places, opening_time(trial.calls)))
            cursor.execute("SELECT date_part('epoch', wait) FROM td_trip ORDER BY request_id::int")
            print_waits(outcome)
            print(*(f'{wait:.1f}' for wait, in cursor.fetchall()))
            print(measure(outcome).most_changes > 0)
        figures = trial.judge_policy(fitted, 'auto')
        print(0.5 < (figures.simulated_wait or 0) / figures.mean_wait < 2)


if __name__ == '__main__':
    {case.__name__: case for case in (one_road, second_thoughts, like_rides, live)}[sys.argv[1]]()
