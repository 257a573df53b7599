"""Links from coordinates and from distances, against the haversine formula on every pair."""

import io
import math
import zipfile
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from netdesign_core import InputError, Study, optimize, plot, read_network
from netdesign_core.network import geometry, limits
from netdesign_core.network.layout import layout
from netdesign_core.network.reading import ReadOptions, read
from netdesign_core.network.reading.roles import column_roles, with_roles
from tests.surveys import as_csv, links_of, questions

RADIUS = 4


def scattered(latitude=-12.3, longitude=133.2, count=24):
    offsets = np.random.default_rng(3).uniform(-0.08, 0.08, (count, 2))
    return {f"V{n}": (round(latitude + a, 5), round(longitude + b, 5)) for n, (a, b) in enumerate(offsets, 1)}


def haversine(first, second):
    (a, b), (c, d) = np.radians(first), np.radians(second)
    half_chord = math.sin((c - a) / 2) ** 2 + math.cos(a) * math.cos(c) * math.sin((d - b) / 2) ** 2
    return 2 * 6371.0088 * math.asin(math.sqrt(half_chord))


def near(places, radius=RADIUS):
    pairs = combinations(places, 2)
    return {frozenset((a, b)) for a, b in pairs if haversine(places[a], places[b]) <= radius}


def listed(places, header=("village", "latitude", "longitude")):
    return as_csv(header, *([name, *point] for name, point in places.items()))


VILLAGES = scattered()
KM = pd.DataFrame(
    {a: {b: round(haversine(p, q), 4) for b, q in VILLAGES.items()} for a, p in VILLAGES.items()}
)
PAIRS = [(a, b, KM.loc[a, b]) for a, b in combinations(VILLAGES, 2)]


def sexagesimal(angle, letters):
    minutes, seconds = divmod(abs(angle) * 3600, 60)
    return f"{minutes // 60:.0f}°{minutes % 60:.0f}'{seconds:.3f}\"{letters[int(angle < 0)]}"


def comma(number):
    return str(number).replace(".", ",")


LAYOUTS = {
    "plain": (["village", "lat", "lon"], lambda n, a, b: [n, a, b]),
    "longitude first, and the name last": (["Lng", "Lat", "Name"], lambda n, a, b: [b, a, n]),
    "beside other numbers": (
        ["district", "people", "village", "dist_road_km", "GPS Latitude", "GPS Longitude"],
        lambda n, a, b: [len(n), int(a * 1e5) % 997, n, round(a % 1 * 9, 2), a, b],
    ),
    "decimal commas": (["village", "Breite", "Länge"], lambda n, a, b: [n, comma(a), comma(b)]),
    "hemispheres": (["village", "lat", "long"], lambda n, a, b: [n, f"{-a}° S", f"E {b}"]),
    "minutes and seconds": (
        ["village", "lat", "long"],
        lambda n, a, b: [n, sexagesimal(a, "NS"), sexagesimal(b, "EW")],
    ),
    "ODK": (["village", "gps"], lambda n, a, b: [n, f"{a} {b} 1203.5 4.9"]),
    "KoboToolbox": (
        ["village", "gps", "_gps_latitude", "_gps_longitude", "_gps_altitude"],
        lambda n, a, b: [n, f"{a} {b} 0 5", a, b, 0],
    ),
    "pasted from a map": (["village", "where"], lambda n, a, b: [n, f"{a}, {b}"]),
    "WKT": (["WKT", "village"], lambda n, a, b: [f"POINT ({b} {a})", n]),
}


@pytest.mark.parametrize("form", [None, "places"])
@pytest.mark.parametrize("name", LAYOUTS)
def test_coordinates_as_people_write_them_give_the_same_links_with_no_question(name, form):
    header, row = LAYOUTS[name]
    data = as_csv(header, *(row(n, *point) for n, point in VILLAGES.items()), delimiter=";")
    network = read_network(data, form=form, radius=RADIUS)
    assert (links_of(network), questions(network)) == (near(VILLAGES), [])
    assert "--radius" in read_network(data, form=form).notes[0]


@pytest.mark.parametrize("middle", [(-16.8, 180), (89.9, 10), (0, 0), (64, -21)])
def test_the_date_line_the_pole_and_the_equator_are_nothing_special(middle):
    places = {name: (a, round((b + 180) % 360 - 180, 5)) for name, (a, b) in scattered(*middle).items()}
    network = read_network(listed(places), radius=RADIUS)
    assert (links_of(network), questions(network)) == (near(places), [])

    drawn = layout(network)
    for (i, a), (j, b) in combinations(enumerate(places.values()), 2):
        on_map = math.dist(drawn.positions[i], drawn.positions[j]) * drawn.scale.length
        assert on_map == pytest.approx(haversine(a, b), rel=1e-3)


def test_with_no_radius_there_are_no_links_and_each_offered_radius_has_its_true_mean():
    network = read_network(listed(VILLAGES))
    (question,) = questions(network)
    offered = {options["radius"]: label for label, options in question.answers if "radius" in options}
    assert (network.n_units, network.n_edges) == (24, 0) and len(offered) >= 3
    for radius, label in offered.items():
        assert label.startswith(f"{2 * len(near(VILLAGES, radius)) / 24:.1f} neighbours")


def test_a_grid_is_in_its_own_units_and_a_distance_of_just_the_radius_counts():
    rows = ([f"p{x}{y}", x / 10, y / 10] for x in range(5) for y in range(4))
    network = read_network(as_csv(["plot", "x", "y"], *rows), radius=0.1)
    assert (network.n_edges, questions(network)) == (4 * 4 + 5 * 3, [])


def test_two_columns_of_whole_numbers_under_x_and_y_are_still_links():
    assert read_network(as_csv(["x", "y"], [1, 2], [2, 3], [3, 1], [3, 4])).n_edges == 4


@pytest.mark.parametrize(
    ("header", "doubt"),
    [(("village", "lon", "lat"), "swapped"), (("village", "Y", "X"), "degrees"), (("id", "a", "b"), "named")],
)
def test_doubtful_axes_are_asked_about_and_the_first_answer_is_right(header, doubt):
    data = listed(VILLAGES, header)
    question = read_network(data, form="places", radius=RADIUS).notes[0]
    network = read_network(data, radius=RADIUS, **question.answers[0][1])
    assert doubt in question and (links_of(network), questions(network)) == (near(VILLAGES), [])


@pytest.mark.parametrize(
    "fault", [("", ""), ("NA", 133.2), (0, 0), (-999, -999), (133.2, -12.3), (12.3, 133.2)]
)
def test_places_with_bad_coordinates_stay_as_units_and_are_asked_about(fault):
    network = read_network(listed(VILLAGES | {"Lost": fault}), radius=RADIUS)
    assert (network.n_units, links_of(network)) == (25, near(VILLAGES))
    assert "row 26" in questions(network)[0]
    assert network.column("latitude").is_blank[-1] == (fault != (12.3, 133.2))
    assert np.isfinite(layout(network).positions).all()


def test_two_places_at_zero_are_not_neighbours():
    assert links_of(read_network(listed(VILLAGES | {"A": (0, 0), "B": (0, 0)}), radius=RADIUS)) == near(
        VILLAGES
    )


def test_metres_under_the_names_of_degrees_are_refused():
    with pytest.raises(InputError, match="--xy"):
        read_network(listed({n: (a * 1e5, b * 1e4) for n, (a, b) in VILLAGES.items()}), radius=RADIUS)


def test_a_repeated_row_counts_once_and_a_name_in_two_spots_is_asked_about():
    twice = read_network(listed(VILLAGES) + as_csv(["V1", *VILLAGES["V1"]]), radius=RADIUS)
    assert (twice.n_units, links_of(twice), questions(twice)) == (24, near(VILLAGES), [])
    moved = listed(VILLAGES) + as_csv(["V1", -12.31, 133.21])
    (question,) = questions(read_network(moved, radius=RADIUS))
    assert read_network(moved, radius=RADIUS, **question.answers[0][1]).n_units == 25


def test_a_radius_in_the_wrong_units_is_asked_about():
    metres = [(a, b, round(1000 * km)) for a, b, km in PAIRS]
    assert "in metres" in questions(read_network(as_csv(["a", "b", "distance_m"], *metres), radius=4))[0]
    assert "in km" in questions(read_network(listed(VILLAGES), radius=4000))[0]


@pytest.mark.parametrize("radius", [-1, math.nan, math.inf, "far", True])
def test_a_radius_must_be_a_distance(radius):
    with pytest.raises(InputError, match="The radius must be a number"):
        read_network(listed(VILLAGES), radius=radius)


@pytest.mark.parametrize("radius", [RADIUS, 100])
def test_too_many_pairs_are_refused_before_they_are_built(monkeypatch, radius):
    monkeypatch.setattr(limits, "MAX_EDGES", len(near(VILLAGES)) - 1)
    monkeypatch.delattr(geometry.Points, "pairs")
    with pytest.raises(InputError, match=f"about {len(near(VILLAGES, radius))} links"):
        read_network(listed(VILLAGES), radius=radius)


def triangle(k, fill):
    return KM.astype(object).where(np.tri(24, k=k, dtype=bool), fill)


DISTANCES = {
    "list": as_csv(["village", "other", "distance"], *PAIRS),
    "both ways, with selves": KM.stack().rename_axis(["InputID", "TargetID"]).rename("Distance").to_csv(),
    "called a weight": as_csv(["source", "target", "weight"], *PAIRS),
    "no header": as_csv(*PAIRS),
    "decimal commas": as_csv(["from", "to", "km"], *((a, b, comma(d)) for a, b, d in PAIRS), delimiter=";"),
    "units in the cells": as_csv(
        ["from", "to", "distance"], *((a, b, f"{d} km" if d > 3 else f"{d * 1000:.0f}m") for a, b, d in PAIRS)
    ),
    "only the near pairs": as_csv(["from", "to", "dist"], *(pair for pair in PAIRS if pair[2] < 6)),
    "matrix": KM.to_csv(),
    "lower triangle": triangle(0, "").to_csv(),
    "upper triangle": triangle(-1, "NA").T.to_csv(),
    "triangle filled with zeros": triangle(0, 0).to_csv(),
}


@pytest.mark.parametrize("name", DISTANCES)
def test_distances_are_asked_about_and_linked_within_the_radius(name):
    data = DISTANCES[name] if isinstance(DISTANCES[name], bytes) else DISTANCES[name].encode()
    assert "--radius" in questions(read_network(data))[0]
    assert not questions(read_network(data, distance="none"))
    for form in (None, "places"):
        network = read_network(data, form=form, radius=RADIUS)
        assert (network.n_units, links_of(network), questions(network)) == (24, near(VILLAGES), [])
        assert network.weights is None and not network.directed


def test_a_distance_of_zero_is_a_link_and_a_blank_is_none():
    matrix = as_csv(
        ["", *"ABCD"], ["A", 0, 0, 3, ""], ["B", 0, 0, 3, 9], ["C", 3, 3, 0, 7], ["D", "", 9, 7, 0]
    )
    pairs = as_csv(["from", "to", "km"], "AB0", "AC3", ["A", "D", ""], "BD9", "CD7")
    for data in (matrix, pairs):
        assert links_of(read_network(data, radius=2)) == {frozenset("AB")}


def test_a_bare_triangle_and_a_sheet_of_places_beside_the_links():
    assert links_of(read_network(b"0\n1.5,0\n4.2,3.1,0\n3,2,5,0\n", radius=2)) == {
        frozenset("12"),
        frozenset("24"),
    }
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as sheets:
        sheets.writestr("villages.csv", listed(VILLAGES))
        sheets.writestr("links.csv", as_csv(["from", "to"], ["V1", "V2"], ["V2", "V3"]))
    network = read_network(archive.getvalue())
    assert (network.n_edges, questions(network)) == (2, [])


def test_weights_that_are_not_distances_get_no_question():
    weights = np.random.default_rng(0).integers(1, 30, len(PAIRS))
    rows = [(a, b, weight) for (a, b, _), weight in zip(PAIRS, weights, strict=True)]
    assert not questions(read_network(as_csv(["source", "target", "weight"], *rows)))
    in_districts = [(a, b, len(a)) for a, b, _ in PAIRS[::7]]
    assert not questions(read_network(as_csv(["source", "target", "dist"], *in_districts)))


def test_a_radius_for_a_file_of_links_is_refused():
    for data in (as_csv(["from", "to"], "AB", "BC"), (KM < 4).astype(int).to_csv().encode()):
        with pytest.raises(InputError, match="a radius cannot apply"):
            read_network(data, radius=2)


def test_the_menus_over_the_columns_give_back_the_same_reading():
    for data in (listed(VILLAGES), DISTANCES["list"]):
        given = ReadOptions(radius=RADIUS)
        reading = read(data, "v.csv", given)
        options = with_roles(given, reading.options, column_roles(reading.options, reading.columns))
        assert links_of(read(data, "v.csv", options).network) == near(VILLAGES)


def test_the_map_has_north_up_and_one_scale_also_in_a_reopened_study(tmp_path):
    places = scattered(count=60)
    network = read_network(listed(places), radius=RADIUS, units=pd.DataFrame({"id": ["V1", "New"]}))
    Study(optimize(network, method="complete")).save(tmp_path / "s.netdesign")
    figure = plot(Study.open(tmp_path / "s.netdesign").network)
    latitudes, longitudes = np.array(list(places.values())).T
    (units,) = figure.data
    assert np.corrcoef(units.x[:60], longitudes)[0, 1] > 0.9999 < np.corrcoef(units.y[:60], latitudes)[0, 1]
    assert figure.layout.yaxis.scaleanchor == "x" and units.y[60] < min(units.y[:60])
    bar = figure.layout.shapes[-1]
    km = float(bar.label.text.removesuffix(" km"))
    apart = math.hypot(units.x[0] - units.x[1], units.y[0] - units.y[1])
    assert apart / bar.x1 * km == pytest.approx(haversine(places["V1"], places["V2"]), rel=1e-3)
