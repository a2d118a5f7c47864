from dtp_xl.core.clock import Clock
from dtp_xl.pipeline import Options, answer
from tests.sheets import read


def test_a_customer_that_would_take_more_than_its_demand_needs_no_capacity():
    reading = read("Cost|York|Milan|Supply\nLeeds|1|9|10\nTurin|9|1|5\nDemand|5|12")
    verdict = answer(reading, Options(), Clock()).outcome.verdict
    assert "but needs more demand at York" in verdict
    assert "capacity" not in verdict
