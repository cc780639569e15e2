"""`lockstep_bicliques` against brute force."""

import itertools
import random

import duckdb
import oracle
import pyarrow as pa
import pytest
from effort import cases
from graphs import call, load, one, uniform


def first_span(times_by_left, lefts, within):
    """When the earliest span begins that holds an event of each left node, or None."""
    times = [times_by_left.get(left, ()) for left in lefts]
    starts = sorted(itertools.chain(*times))
    fitting = (s for s in starts if all(any(0 <= t - s <= within for t in own) for own in times))
    return next(fitting, None)


def brute_force(events, within):
    """Every set of left nodes with all the right nodes that it qualifies with."""
    times = {}
    for left, right, time in events:
        if time is not None:
            times.setdefault(right, {}).setdefault(left, []).append(time)
    all_lefts = sorted({event[0] for event in events})
    starts = {}
    for size in range(1, len(all_lefts) + 1):
        for lefts in itertools.combinations(all_lefts, size):
            spans = {right: first_span(times[right], lefts, within) for right in sorted(times)}
            starts[lefts] = {right: start for right, start in spans.items() if start is not None}
    return sorted(
        (lefts, tuple(found), tuple(found.values()))
        for lefts, found in starts.items()
        if found
        and not any(
            starts[tuple(sorted((*lefts, other)))].keys() == found.keys()
            for other in all_lefts
            if other not in lefts
        )
    )


def load_events(con, events, time="t"):
    columns = [pa.array([event[at] for event in events], pa.int64()) for at in range(3)]
    con.register("_events", pa.table(columns, names=["a", "b", "t"]))
    con.execute(f"CREATE OR REPLACE TABLE edges AS SELECT a, b, {time} AS t FROM _events")


def lockstep(con, **parameters):
    source = call("lockstep_bicliques", left_col="a", right_col="b", time_col="t", **parameters)
    rows = con.execute(f"SELECT left_nodes, right_nodes, window_starts FROM {source}").fetchall()
    return sorted(tuple(map(tuple, row)) for row in rows)


def random_events(seed):
    draw = random.Random(seed)
    n_lefts, n_rights, length = draw.randint(3, 8), draw.randint(1, 7), draw.choice([3, 10, 40])
    times = [*range(length), None]
    count = int(n_lefts * n_rights * draw.choice([0.6, 1.2, 3]))
    return [
        (draw.randrange(n_lefts), draw.randrange(n_rights), draw.choice(times))
        for _ in range(count)
    ], draw.randint(0, length // 2)


@pytest.mark.parametrize("seed", cases(20))
def test_random_events(con, restless, seed):
    draw = random.Random(seed)
    events, within = random_events(seed)
    load_events(con, events)
    expected = brute_force(events, within)
    assert lockstep(con, within=within, threads=1 + seed % 3) == expected
    for _ in range(3):
        asked = {
            "min_left": draw.randint(1, 4),
            "min_right": draw.randint(1, 3),
            "max_left": draw.choice([3, 9, 9]),
            "max_right": draw.choice([2, 9, 9]),
            "with_left": draw.sample(range(4), draw.choice([0, 0, 1, 2])),
            "with_right": draw.sample(range(3), draw.choice([0, 0, 1, 2])),
        }
        parts = draw.choice([1, 1, 2])
        shares = [lockstep(con, within=within, part=p, parts=parts, **asked) for p in range(parts)]
        assert sorted(itertools.chain(*shares)) == [
            result
            for result in expected
            if all(
                asked[f"min_{side}"] <= len(nodes) <= asked[f"max_{side}"]
                and set(asked[f"with_{side}"]) <= set(nodes)
                for side, nodes in zip(("left", "right"), result, strict=False)
            )
        ], asked


def test_with_equal_times_they_are_the_bicliques(con):
    load(con, uniform(1, 150, 25, 0.25), "plain")
    con.execute("CREATE TABLE edges AS SELECT *, b * 100 AS t FROM plain")
    sizes = "min_left := 3, min_right := 2"
    timed = f"lockstep_bicliques('edges', time_col := 't', within := 0, {sizes})"
    found = con.execute(f"SELECT * EXCLUDE window_starts FROM {timed} ORDER BY ALL").fetchall()
    assert found == con.execute(f"FROM maximal_bicliques('plain', {sizes}) ORDER BY ALL").fetchall()
    assert len(found) == len(oracle.maximal_bicliques(uniform(1, 150, 25, 0.25), 3, 2))


def test_a_ring_inside_a_burst(con):
    """The burst lasts three spans, and each of the ring's items is hit at its own time."""
    burst = [(left, 0, left) for left in range(3000)]
    ring = [(left, item, 10**6 * item + left) for left in range(1500, 1506) for item in range(1, 5)]
    load_events(con, burst + ring)
    starts = tuple(10**6 * item + 1500 for item in range(5))
    planted = (tuple(range(1500, 1506)), tuple(range(5)), starts)
    assert lockstep(con, within=999, min_left=5, min_right=5) == [planted]
    source = call("lockstep_bicliques", left_col="a", right_col="b", time_col="t", within=999)
    sizes = f"SELECT left_size, count(*) FROM {source}"
    assert con.execute(f"{sizes} GROUP BY 1 ORDER BY 1").fetchall() == [(6, 1), (1000, 2001)]


@pytest.mark.sql
@pytest.mark.parametrize(
    ("time", "within"),
    [
        ("DATE '1969-12-28' + {}::INTEGER", "3"),
        ("DATE '2024-02-27' + {}::INTEGER", "INTERVAL 80 HOURS"),
        ("TIMESTAMP '2024-01-01 00:00:00.25' + to_minutes({})", "'3 minutes'"),
        ("(TIMESTAMP '1901-01-01' + to_seconds({}))::TIMESTAMP_S", "INTERVAL 3500 MILLISECONDS"),
        ("make_timestamp_ns({} * 1000 + 1)", "INTERVAL 3 MICROSECONDS"),
        ("TIMESTAMPTZ '2024-10-25 12:00:00+00' + to_hours(8 * {})", "INTERVAL 1 DAY"),
        ("({} * 0.1 - 0.5)::DECIMAL(5, 2)", "0.3"),
        ("({} / 4)::FLOAT", "0.75"),
        ("({} - 5)::TINYINT", "3.9"),
        ("({} - 5) * 1800000000000000000", "5400000000000000000"),
        ("{}::UBIGINT + 9223372036854775803::UBIGINT", "3"),
    ],
)
def test_types_of_time(con, time, within):
    draw = random.Random(0)
    events = [(draw.randrange(6), draw.randrange(4), draw.randrange(10)) for _ in range(30)]
    con.execute("SET TimeZone = 'Europe/Berlin'")  # its clocks change on one of those days
    load_events(con, events, time.format("t"))
    con.execute(f"CREATE TABLE clock AS SELECT n, {time.format('n')} AS t FROM range(10) r(n)")
    source = f"lockstep_bicliques('edges', time_col := 't', within := {within})"
    rows = con.execute(f"""
        SELECT left_nodes, right_nodes, [list_position(ts, s) - 1 FOR s IN window_starts]
        FROM {source}, (SELECT list(t ORDER BY n) AS ts FROM clock)""").fetchall()
    assert sorted(tuple(map(tuple, row)) for row in rows) == brute_force(events, 3)
    kinds = f"SELECT typeof(window_starts) = typeof([t]) FROM {source}, edges LIMIT 1"
    assert one(con, kinds)


@pytest.mark.sql
@pytest.mark.parametrize(
    ("time", "arguments", "message"),
    [
        ("t", "within := 1", "time_col is missing"),
        ("t", "time_col := 't'", "within is missing"),
        ("t", "time_col := 'when', within := 1", 'no column named "when"'),
        ("t", "time_col := 'b', within := 1", "both the time and a node"),
        ("t", "time_col := 't', within := -1", "0 or more"),
        ("t", "time_col := 't', within := INTERVAL 1 DAY", "Give a number"),
        ("t::VARCHAR", "time_col := 't', within := 1", "Cast it"),
        ("t::VARIANT", "time_col := 't', within := 1", "Cast it"),
        ("'nan'::DOUBLE", "time_col := 't', within := 1", "Make it NULL"),
        ("'infinity'::DATE", "time_col := 't', within := 1", "Make it NULL"),
        ("to_timestamp(t)", "time_col := 't', within := 5", "no unit"),
        ("to_timestamp(t)", "time_col := 't', within := 'soon'", "Give an interval"),
        ("to_timestamp(t)", "time_col := 't', within := INTERVAL 1 MONTH", "Give days"),
    ],
)
def test_bad_arguments(con, time, arguments, message):
    load_events(con, [(1, 1, 1), (1, 2, 2)], time)
    with pytest.raises(duckdb.Error, match=message):
        con.execute(f"FROM lockstep_bicliques('edges', {arguments})").fetchall()
