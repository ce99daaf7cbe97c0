"""What a run comes to, and its row in the printed table."""
import math
from statistics import fmean
from typing import NamedTuple

from .judge import Outcome
from .records import MINUTE


class Figures(NamedTuple):
    """Times are in seconds. Means are over the riders who were served."""
    mean_wait: float
    wait_95: float
    empty_km: float
    promise_bias: float | None
    mean_changes: float
    most_changes: int
    unserved: int
    simulated_wait: float | None


def measure(outcome: Outcome, simulated_wait: float | None = None) -> Figures:
    served = [(rider, rider.picked_up_at) for rider in outcome.riders
              if rider.picked_up_at is not None]
    if not served:
        raise RuntimeError('no rider was served')
    waits = sorted(at - rider.ride.called_at for rider, at in served)
    delays = [at - rider.first_promise for rider, at in served if rider.first_promise is not None]
    changes = [rider.taxi_changes for rider, _ in served]
    return Figures(fmean(waits), waits[math.ceil(len(waits) * 95 / 100) - 1],
                   outcome.empty_km / len(served), fmean(delays) if delays else None,
                   fmean(changes), max(changes), len(outcome.riders) - len(served), simulated_wait)


def _line(name: str, *cells: str) -> str:
    return f'{name:34}' + ''.join(f'{cell:>10}' for cell in cells)


HEADING = '\n'.join([
    _line('', 'mean wait', 'cut', '95% wait', 'empty', 'promise', 'changes', 'changes',
          'unserved', 'simulated'),
    _line('dispatcher', 'min', '%', 'min', 'km', 'bias, s', 'mean', 'most', 'riders', 'wait, min')])


def row(name: str, figures: Figures, baseline: Figures) -> str:
    return _line(
        name, f'{figures.mean_wait / MINUTE:.2f}',
        f'{round(1000 * (1 - figures.mean_wait / baseline.mean_wait)) / 10:.1f}',
        f'{figures.wait_95 / MINUTE:.1f}', f'{figures.empty_km:.2f}',
        '-' if figures.promise_bias is None else f'{figures.promise_bias:+.0f}',
        f'{figures.mean_changes:.2f}', str(figures.most_changes), str(figures.unserved),
        '-' if figures.simulated_wait is None else f'{figures.simulated_wait / MINUTE:.2f}')
