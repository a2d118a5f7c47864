"""Every released commit, with the layouts that it could read. Add a line for each release."""

from tests.releases.layouts import PLAIN
from tests.releases.planning import PLANNING

RELEASES = {
    "d0bb19e9ffde8bb7974129a22012220dd0b8eebf": PLAIN,
    "a179e1606a75ca05337c70455e8c1287cba604cd": PLAIN | PLANNING,
    "6c93027e8891fc2f23ef599bba79031102c3ef1b": PLAIN | PLANNING,
}
