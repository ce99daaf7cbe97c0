"""A client of taxidispatch: it books, pings, answers offers and follows the feed.

The extension's schema must be on the search_path. Set taxidispatch.scenario to choose a city.
"""

import sys
import time
from collections.abc import Iterator
from typing import Any, NamedTuple

import psycopg
from psycopg.rows import DictRow, dict_row

PING_SECONDS = 5.0


class Point(NamedTuple):
    lon: float
    lat: float


class Client:
    """Each call is a transaction of its own, and may be repeated after a lost connection."""

    def __init__(self, conninfo: str) -> None:
        self.connection = psycopg.Connection.connect(
            conninfo, autocommit=True, row_factory=dict_row)

    def _rows(self, query: str, *arguments: Any) -> list[DictRow]:
        return self.connection.execute(query, arguments).fetchall()

    def book(self, request_id: str, origin: Point, destination: Point) -> DictRow:
        """Returns the trip. A ride that cannot be served has the status 'rejected'."""
        return self._rows("SELECT * FROM td_dispatch_ride(%s, %s, %s, %s, request_id => %s)",
                          *origin, *destination, request_id)[0]

    def ping(self, taxi_id: str, point: Point) -> None:
        self._rows("SELECT * FROM td_ping(%s, %s, %s)", taxi_id, *point)

    def report(self, request_id: str, taxi_id: str, step: str) -> bool:
        """Returns False if the step is refused, as when the trip has gone to another driver."""
        try:
            self._rows("SELECT * FROM td_report(%s, %s, %s)", request_id, taxi_id, step)
        except psycopg.errors.ObjectNotInPrerequisiteState:
            return False
        return True

    def events(self, after: str | None) -> Iterator[DictRow]:
        """Yields all that has happened since a cursor. Store each event's to go on later."""
        while batch := self._rows("SELECT * FROM td_events(%s)", after):
            yield from batch
            after = batch[-1]["cursor"]


def drive(client: Client, taxi_id: str, point: Point) -> None:
    """Stands at a point for ever, and accepts every offer."""
    cursor = None
    next_ping = 0.0
    while True:
        if time.monotonic() >= next_ping:
            client.ping(taxi_id, point)
            next_ping = time.monotonic() + PING_SECONDS
        for event in client.events(cursor):
            if event["taxi_id"] == taxi_id:
                print(event["kind"], event["request_id"], flush=True)
                if event["kind"] == "offered":
                    client.report(event["request_id"], taxi_id, "accepted")
            cursor = event["cursor"]
        time.sleep(0.2)


if __name__ == "__main__":
    if len(sys.argv) != 5:
        sys.exit("usage: client.py CONNINFO TAXI_ID LON LAT")
    drive(Client(sys.argv[1]), sys.argv[2], Point(float(sys.argv[3]), float(sys.argv[4])))
