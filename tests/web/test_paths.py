from itertools import combinations, pairwise, permutations

from hypothesis import given
from hypothesis import strategies as st

from expose.query.explore.walks import Edge, Walks
from expose.web.figures.diagram import draw
from tests.support.command import expose, rows
from tests.support.stored import store
from tests.web.sites import said, visiting

CHAIN = ["sourceOf", "madeInto", "fedTo"]
NODES = range(5)
graphs = st.sets(st.tuples(st.sampled_from(NODES), st.sampled_from(NODES)), min_size=1)
some_nodes = st.sets(st.sampled_from(NODES))


def routes(found):
    """Each path as the names along it."""
    names, edges = [node["name"] for node in found["nodes"]], found["edges"]
    stops = ([edges[path[0]]["from"], *(edges[n]["to"] for n in path)] for path in found["paths"])
    return sorted(" > ".join(names[stop] for stop in path) for path in stops)


def links(location, pairs):
    page = "http://n.test/"
    store(location, [said(page, "knows", f"{page}{a}", f"{page}{b}") for a, b in pairs])


def test_a_start_a_stage_and_an_end_can_each_be_an_instance_or_a_category(demo):
    def found(step=CHAIN, **choices):
        return routes(demo.api("paths", step=step, **choices))

    gums = ["Cattle > Bones > Gelatin > Wine gums"]
    assert found(start="Cattle", end="Wine gums") == gums
    assert found(start="Cattle", stage="Extraction") == gums  # the third argument of a step
    assert found(start="Cattle", stage="any ingredient", end="food-ont@1.0#Food") == gums
    assert found(CHAIN[:2], stage="Gelatin") == found(CHAIN[:2], end="Wine gums") == gums
    assert len(found(CHAIN[:2], start="Animal", end="Food")) == 4
    assert found(start="Wine gums") == []
    assert found(["madeInto:2:1"], start="Wine gums") == ["Wine gums > Gelatin > Bones"]
    loop = "Cattle > Bones > Bone meal > Cattle pellets > Cattle"
    assert found(start="Cattle", end="Cattle") == [loop]
    assert loop in found(start="Cattle")


def test_paths_are_found_on_both_databases(location):
    links(location, ["ab", "bc", "bd", "xy"])
    with visiting(location) as site:
        found = site.api("paths", step="knows", stage="http://n.test/c")
        assert routes(found) == ["n.test/a > n.test/b > n.test/c"]
        assert '<option value="http://n.test/x">' in site.page("/paths", step="knows")


def test_steps_can_be_inferred(demo):
    asked = {"step": "employee", "start": "Larkfield University"}
    assert len(routes(demo.api("paths", **asked))) == 4
    assert routes(demo.api("paths", inference="none", **asked)) == []


def test_a_cut_is_named(tmp_path):
    location = str(tmp_path / "r.db")
    with_cycles = list(permutations("abcdefghijk", 2))
    wide = [("hub", f"spoke{number}") for number in range(2_001)]
    links(location, [*with_cycles, ("a", "end"), *pairwise(range(70)), *wide])
    with visiting(location) as site:

        def cut(start="", **choices):
            start = start and f"http://n.test/{start}"
            return site.api("paths", step="knows", start=start, **choices)["cut"]

        assert cut("a", limit=5) == "there are more than 5 paths"
        assert "too many ways" in cut("a", end="http://n.test/end")
        assert "more than 60 steps" in cut("0")
        assert "2,000 steps" in cut("hub", end="http://n.test/end")
        assert cut("60") is None
        page = site.page("/paths", step="knows", start="http://n.test/a")
        assert "The result was cut" in page


@given(graphs, some_nodes, st.none() | some_nodes, st.none() | some_nodes)
def test_the_walks_are_those_that_trying_every_order_gives(pairs, starts, stages, ends):
    def fits(stops):
        loops = stops[-1] in stops[:-1]
        if ends is None:
            is_last = loops or all(a != stops[-1] for a, _ in pairs)
        else:
            is_last = stops[-1] in ends and (not loops or stops[-1] == stops[0])
        passes = stages is None or not stages.isdisjoint(stops)
        return stops[0] in starts and is_last and passes and set(pairwise(stops)) <= pairs

    orders = (order for size in NODES for order in permutations(NODES, size + 1))
    wanted = filter(fits, ((*order, last) for order in orders for last in NODES))
    walks = Walks([Edge(*pair, 0, pair) for pair in pairs], starts, stages, ends).search()
    found = [(path[0].start, *(edge.end for edge in path)) for path in walks if path]
    assert sorted(found) == sorted(wanted)


@given(graphs, st.lists(st.text(max_size=60), min_size=5, max_size=5))
def test_nothing_in_a_diagram_overlaps_or_leaves_it(pairs, names):
    edges = [{"from": a, "to": b, "label": names[a]} for a, b in pairs]
    paths = [[number] for number in range(len(edges))]
    diagram = draw({"nodes": [{"name": name} for name in names], "edges": edges, "paths": paths})
    boxes = [*diagram.nodes.values(), *(line.label for line in diagram.edges.values())]
    assert len(diagram.edges) == len(pairs)
    for box in boxes:
        assert box.width / 2 <= box.x <= diagram.width - box.width / 2
        assert box.height / 2 <= box.y <= diagram.height - box.height / 2
    for a, b in combinations(boxes, 2):
        assert a.row != b.row or abs(a.x - b.x) >= (a.width + b.width) / 2


def test_the_paths_command(demo_location):
    asked = (
        "paths",
        "f.sourceOf",
        "f.madeInto",
        "--use",
        "f=food-ont@1.0",
        "--repo",
        demo_location,
    )
    (path,) = rows(*asked, "--stage", "Gelatin")
    assert path["path"].endswith("Bones -[Extraction]-> Gelatin -[Boiling]-> Wine gums")
    assert [len(claim["args"]) for claim in path["claims"]] == [2, 3, 3]
    assert "more than 2 paths" in expose(*asked, "--limit", 2).stderr
