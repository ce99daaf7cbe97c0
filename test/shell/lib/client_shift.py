"""A ride through doc/examples/client.py, in the town of town.sql. It prints what it is told."""

from client import Client, Point

ZONE_1 = Point(0.1, 0)
ZONE_2 = Point(0.2, 0)
RIDE = "O'Hare %s"

client = Client("")
client.ping("a", ZONE_1)
client.ping("b", ZONE_2)
print(client.book(RIDE, ZONE_1, ZONE_2)["taxi_id"], client.book(RIDE, ZONE_1, ZONE_2)["taxi_id"])
print(client.report(RIDE, "a", "declined"), client.report(RIDE, "a", "accepted"))
early = list(client.events(None))
print(*(client.report(RIDE, "b", step) for step in ("accepted", "picked_up", "completed")))
for events in (early, list(Client("").events(early[-1]["cursor"]))):
    print(", ".join(f"{event['kind']} {event['taxi_id']}" for event in events))
