"""What the judge asks of a dispatcher. Taxis and riders are numbered from 0."""
from typing import NamedTuple, Protocol

from .records import Place


class Job(NamedTuple):
    taxi: int
    rider: int
    promised_at: float | None = None


class Orders(NamedTuple):
    jobs: list[Job]
    """Every job whose rider is not yet on board, with each taxi's in the order of its queue."""
    moves: dict[int, Place]


class Dispatcher(Protocol):
    def take_call(self, rider: int, origin: Place, destination: Place, at: float) -> Job | None:
        """None if the call has to wait, or is refused."""

    def next_job(self, taxi: int) -> Job | None:
        """Asked only of an empty taxi."""

    def pick_up(self, taxi: int, rider: int, at: float) -> None:
        ...

    def drop_off(self, taxi: int, rider: int, place: Place, at: float) -> Job | None:
        """The taxi's next job."""

    def tick(self, places: list[Place], at: float) -> Orders:
        """Comes each minute, with every taxi's position."""

    def has_riders_waiting(self) -> bool:
        ...
