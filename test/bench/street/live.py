"""The extension as a dispatcher, through the SQL calls that an operator's program makes."""
from collections.abc import Iterable

from psycopg2.extensions import cursor as Cursor

from .database import timestamp
from .dispatcher import Job, Orders
from .records import HOUR, Place, Ride

JOB = "taxi_id::int, request_id::int, date_part('epoch', pickup_at)"
STATEMENTS = f"""
PREPARE take_call (text, float8, float8, float8, float8, timestamptz) AS
    SELECT {JOB} FROM td_dispatch_ride($2, $3, $4, $5, requested_at => $6, request_id => $1)
    WHERE status = 'assigned';
PREPARE next_job (text) AS
    SELECT {JOB} FROM td_taxi_queue WHERE taxi_id = $1 AND position = 1;
PREPARE all_jobs AS
    SELECT {JOB} FROM td_taxi_queue WHERE status = 'assigned' ORDER BY position;
PREPARE pick_up (text, timestamptz) AS
    SELECT taxi_id::int FROM td_pickup($1, $2) WHERE request_id = $1;
PREPARE drop_off (text, timestamptz) AS
    SELECT FROM td_complete($1, $2);
PREPARE ping (float8[], float8[], timestamptz) AS
    SELECT count(*) FROM unnest($1, $2) WITH ORDINALITY AS fix (lon, lat, number),
        td_ping((fix.number - 1)::text, fix.lon, fix.lat, $3);
PREPARE tick (timestamptz) AS
    SELECT taxi_id::int, destination FROM td_tick($1) WHERE status = 'moving';
"""


def _array(numbers: Iterable[float]) -> str:
    """As one literal, which the server reads far quicker than ARRAY[...]."""
    return '{' + ','.join(f'{number:.6f}' for number in numbers) + '}'


def _lons_and_lats(places: list[Place]) -> list[str]:
    return [_array(place.lon for place in places), _array(place.lat for place in places)]


class Extension:
    def __init__(self, cursor: Cursor, policy: str, places: list[Place], at: float) -> None:
        """The cursor's database has a fitted city, and as yet no fleet."""
        self._cursor = cursor
        cursor.execute('SET jit = off; SET synchronous_commit = off')
        cursor.execute('UPDATE td_scenario SET policy = %s', [policy])
        cursor.execute('SELECT zone_id, lon, lat FROM td_zone')
        self._centres = {zone: Place(lon, lat) for zone, lon, lat in cursor.fetchall()}
        cursor.execute(
            """INSERT INTO td_fleet (taxi_id, lon, lat, free_at)
               SELECT number - 1, lon, lat, %s
               FROM unnest(%s::float8[], %s::float8[]) WITH ORDINALITY AS fix (lon, lat, number)""",
            [timestamp(at), *_lons_and_lats(places)])
        cursor.execute(STATEMENTS)
        self._ping(places, at)

    def _job(self) -> Job | None:
        found = self._cursor.fetchone()
        return Job(*found) if found else None

    def _ping(self, places: list[Place], at: float) -> None:
        self._cursor.execute('EXECUTE ping (%s, %s, %s)', [*_lons_and_lats(places), timestamp(at)])

    def take_call(self, rider: int, origin: Place, destination: Place, at: float) -> Job | None:
        self._cursor.execute('EXECUTE take_call (%s, %s, %s, %s, %s, %s)',
                             [str(rider), *origin, *destination, timestamp(at)])
        return self._job()

    def next_job(self, taxi: int) -> Job | None:
        self._cursor.execute('EXECUTE next_job (%s)', [str(taxi)])
        return self._job()

    def pick_up(self, taxi: int, rider: int, at: float) -> None:
        self._cursor.execute('EXECUTE pick_up (%s, %s)', [str(rider), timestamp(at)])
        if self._cursor.fetchall() != [(taxi,)]:
            raise RuntimeError(f'taxi {taxi} was not told that it had lost rider {rider}')

    def drop_off(self, taxi: int, rider: int, place: Place, at: float) -> Job | None:
        self._cursor.execute('EXECUTE drop_off (%s, %s); EXECUTE next_job (%s)',
                             [str(rider), timestamp(at), str(taxi)])
        return self._job()

    def tick(self, places: list[Place], at: float) -> Orders:
        # Hours pass in seconds here, so autovacuum would come far too seldom.
        if at % HOUR == 0:
            self._cursor.execute('VACUUM ANALYZE td_trip, td_fleet')
        self._ping(places, at)
        self._cursor.execute('EXECUTE tick (%s)', [timestamp(at)])
        moves = {taxi: self._centres[zone] for taxi, zone in self._cursor.fetchall()}
        self._cursor.execute('EXECUTE all_jobs')
        return Orders([Job(*found) for found in self._cursor.fetchall()], moves)

    def has_riders_waiting(self) -> bool:
        self._cursor.execute("SELECT FROM td_trip WHERE status IN ('queued', 'assigned') LIMIT 1")
        return self._cursor.rowcount > 0

    def simulated_wait(self, calls: list[Ride]) -> float:
        """The mean that td_simulate expects, knowing the calls but not how long the rides took."""
        self._cursor.execute(
            """CREATE TEMP TABLE calls AS
               SELECT to_timestamp(at) AS requested_at,
                   origin_lon, origin_lat, destination_lon, destination_lat
               FROM unnest(%s::float8[], %s::float8[], %s::float8[], %s::float8[], %s::float8[])
                   AS call (at, origin_lon, origin_lat, destination_lon, destination_lat)""",
            [_array(ride.called_at for ride in calls),
             *_lons_and_lats([ride.origin for ride in calls]),
             *_lons_and_lats([ride.destination for ride in calls])])
        self._cursor.execute(
            "SELECT date_part('epoch', avg(wait)) FROM td_simulate(requests => 'TABLE calls')")
        return float(self._cursor.fetchall()[0][0])
