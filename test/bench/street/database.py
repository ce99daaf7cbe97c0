"""Scratch databases on the server that the PG* variables name, and a city fitted in one."""
import subprocess
import uuid
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import datetime, timezone

import psycopg2
from psycopg2.extensions import cursor as Cursor

from .records import Ride


@contextmanager
def connect(database: str | None = None) -> Iterator[Cursor]:
    with closing(psycopg2.connect('', dbname=database)) as connection:
        connection.autocommit = True
        yield connection.cursor()


@contextmanager
def scratch_database(template: str = 'template0') -> Iterator[str]:
    name = f'street_{uuid.uuid4().hex}'
    with connect() as cursor:
        cursor.execute(f'CREATE DATABASE {name} TEMPLATE {template}')
    try:
        yield name
    finally:
        with connect() as cursor:
            cursor.execute(f'DROP DATABASE {name} WITH (FORCE)')


def timestamp(at: float) -> str:
    return datetime.fromtimestamp(at, timezone.utc).isoformat(' ')


def fit(database: str, history: list[Ride], time_zone: str) -> None:
    """Learns the city with td-import and td_fit, leaving every choice at its default."""
    lines = ['pickup_at,dropoff_at,origin_lon,origin_lat,destination_lon,destination_lat,'
             'distance_km']
    lines += (','.join([timestamp(ride.called_at), timestamp(round(ride.called_at + ride.seconds)),
                        *(f'{number:.6f}'
                          for number in (*ride.origin, *ride.destination, ride.driven_km))])
              for ride in history)
    with connect(database) as cursor:
        cursor.execute('CREATE EXTENSION taxidispatch')
        imported = subprocess.run(
            ['td-import', '--quiet', '--dbname', database, '--into', 'history',
             '--time-zone', time_zone, '-'],
            input='\n'.join(lines) + '\n', text=True, capture_output=True)
        if imported.returncode != 0:
            raise RuntimeError(imported.stderr)
        cursor.execute("SELECT FROM td_fit('TABLE history', %s)", [time_zone])
        cursor.execute('DROP TABLE history')
        cursor.execute('VACUUM ANALYZE')
