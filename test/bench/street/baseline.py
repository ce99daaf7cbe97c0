"""The nearest idle taxi by GPS. A taxi that comes free takes the nearest waiting call."""
from .dispatcher import Job, Orders
from .records import Place


class NearestIdleTaxi:
    def __init__(self, places: list[Place]) -> None:
        self._idle = dict(enumerate(places))
        self._unanswered: dict[int, Place] = {}
        self._fetching: dict[int, Job] = {}

    @staticmethod
    def _take_nearest(among: dict[int, Place], place: Place) -> int:
        nearest = min(among, key=lambda number: place.km_to(among[number]))
        del among[nearest]
        return nearest

    def take_call(self, rider: int, origin: Place, destination: Place, at: float) -> Job | None:
        if not self._idle:
            self._unanswered[rider] = origin
            return None
        taxi = self._take_nearest(self._idle, origin)
        self._fetching[taxi] = Job(taxi, rider)
        return self._fetching[taxi]

    def next_job(self, taxi: int) -> Job | None:
        return self._fetching.get(taxi)

    def pick_up(self, taxi: int, rider: int, at: float) -> None:
        del self._fetching[taxi]

    def drop_off(self, taxi: int, rider: int, place: Place, at: float) -> Job | None:
        if self._unanswered:
            self._fetching[taxi] = Job(taxi, self._take_nearest(self._unanswered, place))
        else:
            self._idle[taxi] = place
        return self.next_job(taxi)

    def tick(self, places: list[Place], at: float) -> Orders:
        return Orders(list(self._fetching.values()), {})

    def has_riders_waiting(self) -> bool:
        return bool(self._unanswered or self._fetching)
