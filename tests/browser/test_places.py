"""From a list of villages to a map, by a radius that the user types."""

from tests.surveys import as_csv

# Eight villages in a row along the equator, 1.11 km apart.
VILLAGES = as_csv(["village", "lat", "lon"], *([f"V{n}", 0.5, 36 + n / 100] for n in range(8)))


def test_places_wait_for_a_radius_which_can_then_be_changed(visitor, server):
    visitor.open(f"{server.url}/network").upload("who is linked", "villages.csv", VILLAGES)
    assert "Within what distance" in visitor.text and "Mean neighbours" in visitor.text
    assert "8 units · 7 links" in visitor.fill("Radius", 1.5).text
    assert "8 units · 13 links" in visitor.fill("Radius", 2.5).text
    assert "North is up" in visitor.text and "Within what distance" not in visitor.text
