"""Checks the rows of `--events` against the rack, with none of the simulation's code."""

from collections import Counter, defaultdict

from tests import reference

_SECONDS = 1e-5


def cell_of(code):
    return tuple(map(int, code.split("-")))


def lane_of(rack, cell):
    """The front and the rear cell. A single-deep lane has no rear."""
    column, *rest = cell
    if rack.depth == 1:
        return cell, None
    aisle, place = divmod(column - 1, 4)
    front, rear = (2, 1) if place < 2 else (3, 4)
    return (4 * aisle + front, *rest), (4 * aisle + rear, *rest)


class Referee:
    """`mass` is by SKU. With `fills_rear_first`, every load may use every bin."""

    def __init__(self, rack, mass=None, fills_rear_first=False):
        self.rack, self.mass, self.fills_rear_first = rack, mass or {}, fills_rear_first
        self.holder, self.on_support = {}, Counter()
        self.relocations, self.paired, self.waited_outside = 0, 0, 0
        self.movements = {}  # by load and "input" or "output": its SKU and the time

    def check(self, events):
        rows = events.astype({"bin": str}).to_dict("records")
        for row in rows:
            if row["action"] == "start":
                self._drop(row, is_start=True)
        trips = defaultdict(lambda: defaultdict(list))
        for row in rows:
            if row["action"] != "start":
                trips[int(row["crane"])][row["trip"]].append(row)
        for crane, own in trips.items():
            assert [*own] == [*range(1, len(own) + 1)]
            self.point, self.time = self._point("input"), -1e9
            for trip in own.values():
                self._check_trip(crane, trip)
        return self

    def _check_trip(self, crane, trip):
        rack, carried, came_in = self.rack, set(), set()
        ends = [row["bin"] for row in trip if row["bin"] in ("input", "output")]
        assert ends == sorted(ends)
        assert len(set(ends)) <= (2 if rack.cycles == "dual" else 1)
        self.paired += len(ends) * (len(set(ends)) == 2)
        for before, row in zip([None, *trip], trip, strict=False):
            place, load = row["bin"], row["load"]
            shares_handling = before and before["bin"] == place and place in ends
            handling = 0 if shares_handling else rack.handling
            if place not in ends:
                cell = cell_of(place)
                assert (cell[0] - 1) // (2 * rack.depth) + 1 == crane
                handling += rack.rear_handling * (cell == lane_of(rack, cell)[1])
            self._run_to(self._point(place), row["time_s"], handling)

            if row["action"] == "pick":
                assert place != "output"
                carried.add(load)
                assert len(carried) <= rack.crane_loads
            else:
                assert place != "input"
                carried.remove(load)
            if place == "input":
                came_in.add(load)
            if place in ends:
                self._note_movement(row)
            elif row["action"] == "pick":
                self._pick(row)
            else:
                self._drop(row)
                self.relocations += load not in came_in
                came_in.discard(load)
        assert not carried

    def _note_movement(self, row):
        """A load that goes out and comes back in has only waited for a retrieval behind it."""
        if row["bin"] == "input" and self.movements.pop((row["load"], "output"), None):
            self.waited_outside += 1
        else:
            assert (row["load"], row["bin"]) not in self.movements
            self.movements[row["load"], row["bin"]] = row["sku"], row["time_s"]

    def _point(self, place):
        if place in ("input", "output"):
            end = self.rack.input_end if place == "input" else self.rack.output_end
            return reference.end_y(self.rack, end), self.rack.io_height
        return reference.position(self.rack, cell_of(place))[1:]

    def _run_to(self, point, time, handling):
        run = reference.run_time(self.rack, point[0] - self.point[0], point[1] - self.point[1])
        assert time >= self.time + run + handling - _SECONDS, "The crane is too fast."
        self.point, self.time = point, time

    def _supports(self, cell):
        bay = cell[0], (cell[1] - 1) // (self.rack.places_per_bay or 1)
        return ((*bay, cell[2]), self.rack.beam_limit), (bay, self.rack.bay_limit)

    def _reach(self, cell):
        front, rear = lane_of(self.rack, cell)
        assert cell != rear or front not in self.holder, "The fork reaches through a load."

    def _pick(self, row):
        cell = cell_of(row["bin"])
        self._reach(cell)
        assert self.holder.pop(cell, None) == row["load"], "The load is not in that bin."
        for support, _ in self._supports(cell):
            self.on_support[support] -= self.mass.get(row["sku"], 0)

    def _drop(self, row, is_start=False):
        cell = cell_of(row["bin"])
        assert cell not in self.holder, "The bin holds two loads."
        if not is_start:
            self._reach(cell)
            front, rear = lane_of(self.rack, cell)
            assert not (self.fills_rear_first and cell == front and rear) or rear in self.holder
        self.holder[cell] = row["load"]
        for support, limit in self._supports(cell):
            self.on_support[support] += self.mass.get(row["sku"], 0)
            assert limit is None or self.on_support[support] <= limit, "It is overloaded."
