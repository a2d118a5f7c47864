import pytest

from dtp_xl.core.lp import network_simplex, route_lp, start
from dtp_xl.core.lp.parametric import basis
from dtp_xl.core.paradox.ranking import opportunities


@pytest.fixture(params=["as shipped", "column generation", "large"])
def method(request, monkeypatch):
    """Run a test three times, sending small problems down the paths meant for large ones."""
    if request.param != "as shipped":
        monkeypatch.setattr(route_lp, "COLD_ROUTES", 0)
        monkeypatch.setattr(route_lp, "WHOLE_ROUTES", 0)
        monkeypatch.setattr(start, "WHOLE_ROUTES", 0)
    if request.param == "large":  # network simplex for d = 2, an interior point for more
        monkeypatch.setattr(route_lp, "INTERIOR_ITEMS", 0)
        monkeypatch.setattr(network_simplex, "NETWORK_ITEMS", 0)
        monkeypatch.setattr(network_simplex, "IMPORT_ITEMS", 0)
        monkeypatch.setattr(basis, "FEWEST_ROUTES", 0)
        monkeypatch.setattr(opportunities, "GUIDED_ROUTES", 0)
    return request.param
