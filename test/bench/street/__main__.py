"""The command line: chooses the trials, shares them among processes, and prints the table."""
import argparse
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from datetime import date
from pathlib import Path

from .cities import SETTINGS, TIME_ZONE, City, Setting, starting_places
from .database import fit, scratch_database
from .figures import HEADING, row
from .records import HOUR, called_between, read_rides
from .roads import RecordedRoads
from .trial import Trial

POLICIES = ['nearest_idle', 'auto', 'auto(reassign=on, reposition=on)']


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog='test/bench/street.sh',
        description='Judges policies against the nearest idle taxi: see doc/street.md.')
    add = parser.add_argument
    add('--settings', nargs='+', choices=SETTINGS, default=list(SETTINGS), help='default: all')
    add('--policies', nargs='*', default=POLICIES, metavar='POLICY',
        help='with none, only the baseline runs; default: %(default)s')
    add('--days', nargs='+', type=int, choices=range(24, 32), metavar='DAY',
        help="days of May 2008, 24 to 31, in place of each setting's own; tune on 24 to 28")
    add('--taxis', type=positive, help="in place of each setting's own number")
    add('--hours', nargs=2, type=float, default=[0, 24], metavar=('FROM', 'TO'),
        help='only the calls between these hours, counted from the first call')
    add('--seed', type=int, default=1, help="of the taxis' first places and the drives' luck")
    add('--jobs', type=positive, default=2, help='trials at a time; default: %(default)s')
    return parser.parse_args()


def chosen_settings(options: argparse.Namespace) -> list[Setting]:
    settings = [Setting(setting.make_city, date(2008, 5, day), options.taxis or setting.taxis)
                for setting in (SETTINGS[name] for name in options.settings)
                for day in options.days or [setting.day.day]]
    return list(dict.fromkeys(settings))


def make_cities(settings: list[Setting]) -> dict[str, City]:
    path = Path(os.environ.get('TD_DATA', '../shared/data'), 'sf/rides.csv.gz')
    if not path.exists():
        sys.exit(f'street: {path} is missing; doc/import.md says where to get it')
    rides = read_rides(path)
    return {setting.city_name: setting.make_city(rides, setting.day) for setting in settings}


def make_trial(city: City, taxis: int, options: argparse.Namespace) -> Trial:
    start, end = (city.calls[0].called_at + hours * HOUR for hours in options.hours)
    calls = called_between(city.calls, start, end)
    if not calls:
        sys.exit(f'street: there is no call between the hours {options.hours}')
    return Trial(calls, starting_places(city, taxis, options.seed),
                 RecordedRoads(city.street_records), options.seed)


def main() -> None:
    options = parse_options()
    settings = chosen_settings(options)
    cities = make_cities(settings)
    trials = {setting: make_trial(cities[setting.city_name], setting.taxis, options)
              for setting in settings}

    with ExitStack() as stack:
        databases = {name: stack.enter_context(scratch_database())
                     for name in cities if options.policies}
        pool = ProcessPoolExecutor(options.jobs)
        stack.callback(pool.shutdown, cancel_futures=True)
        fits = [pool.submit(fit, database, cities[name].history, TIME_ZONE)
                for name, database in databases.items()]
        baselines = {setting: pool.submit(trial.judge_baseline)
                     for setting, trial in trials.items()}
        for fitting in fits:
            fitting.result()
        expected = {setting: pool.submit(trial.simulate_baseline, databases[setting.city_name])
                    for setting, trial in trials.items() if options.policies}
        runs = {(setting, policy):
                pool.submit(trial.judge_policy, databases[setting.city_name], policy)
                for setting, trial in trials.items() for policy in options.policies}

        print(HEADING)
        for setting, trial in trials.items():
            print(f'\n{setting.make_city.__name__}, {setting.day}: {setting.taxis} taxis, '
                  f'{len(trial.calls)} calls, '
                  f'{len(cities[setting.city_name].history)} records to learn from')
            baseline = baselines[setting].result()
            if options.policies:
                baseline = baseline._replace(simulated_wait=expected[setting].result())
            print(row('baseline: nearest idle taxi', baseline, baseline), flush=True)
            for policy in options.policies:
                print(row(policy, runs[setting, policy].result(), baseline), flush=True)


if __name__ == '__main__':
    main()
