"""A plain SimPy model of a double-deep rack, whose cranes carry one load and make dual cycles."""

import heapq
from collections import defaultdict, deque

import numpy as np
import simpy

from tests import reference


class Job:
    def __init__(self, arrival, is_putaway, cells):
        self.arrival, self.is_putaway, self.cells = arrival, is_putaway, cells
        self.waits_for, self.is_done = [], False


class DoubleDeepModel:
    """A cell is (column, row, level), and a lane is known by its front cell.

    The rule is the closest open bin. `stock` has a SKU and a cell for each load, the oldest first,
    and a movement is its second, its SKU and whether it is a put-away.
    """

    def __init__(self, rack, stock):
        self.rack, self.environment = rack, simpy.Environment()
        self.point = {c: reference.position(rack, c)[1:] for c in reference.all_cells(rack)}
        # The run alone. The reach into a rear bin is added with the handling.
        io_point = reference.end_y(rack, "first"), rack.io_height
        self.io_time = {
            cell: reference.run_time(rack, y - io_point[0], z - io_point[1])
            for cell, (y, z) in self.point.items()
        }
        self.rear = {
            c: (c[0] + (-1 if c[0] % 4 == 2 else 1), *c[1:]) for c in self.point if c[0] % 4 > 1
        }
        self.front = {rear: front for front, rear in self.rear.items()}
        self.aisles = range(rack.columns // 4)
        self.holder, self.cell_of, self.sku_of = {}, {}, []
        self.loads, self.held = defaultdict(deque), defaultdict(int)
        self.open_lanes = [[] for _ in self.aisles]  # heaps, which may list lanes that are now full
        self.open_in_row = defaultdict(set)
        self.last_put_away, self.last_job = [-1 for _ in self.aisles], {}
        self.queues = [{True: deque(), False: deque()} for _ in self.aisles]
        self.bells = [self.environment.event() for _ in self.aisles]
        self.busy, self.paired, self.relocations, self.retrieval_times = 0.0, 0, 0, []
        for lane in self.rear:
            self.open(lane)
        for sku, cell in stock:
            self.store(self.new_load(sku), cell)

    def figures(self, movements):
        """Crane hours, the share of dual cycles, relocations, and the 95th percentile."""
        for aisle in self.aisles:
            self.environment.process(self.crane(aisle))
        self.environment.process(self.arrivals(movements))
        self.environment.run()
        p95 = np.percentile(self.retrieval_times, 95)
        return self.busy / 3600, 100 * self.paired / len(movements), self.relocations, p95

    def new_load(self, sku):
        self.loads[sku].append(len(self.sku_of))
        self.sku_of.append(sku)
        return len(self.sku_of) - 1

    def open(self, lane):
        heapq.heappush(self.open_lanes[aisle_of(lane)], (round(self.io_time[lane], 9), lane))
        self.open_in_row[aisle_of(lane), lane[1]].add(lane)

    def store(self, load, cell):
        self.holder[cell], self.cell_of[load] = load, cell
        self.held[self.sku_of[load], aisle_of(cell)] += 1
        self.open_in_row[aisle_of(cell), cell[1]].discard(cell)

    def take(self, cell):
        load = self.holder.pop(cell)
        self.held[self.sku_of[load], aisle_of(cell)] -= 1
        if cell in self.rear:
            self.open(cell)
        return load

    def bin_in(self, lane):
        return lane if self.rear[lane] in self.holder else self.rear[lane]

    def run_time(self, one, other):
        (y, z), (other_y, other_z) = self.point[one], self.point[other]
        return reference.run_time(self.rack, y - other_y, z - other_z)

    def put_away(self, step, sku):
        offers = []
        for aisle, lanes in enumerate(self.open_lanes):
            while lanes and lanes[0][1] in self.holder:
                heapq.heappop(lanes)
            if lanes:
                time, lane = lanes[0]
                offers.append((time, self.held[sku, aisle], self.last_put_away[aisle], lane))
        cell = self.bin_in(min(offers)[-1])
        self.store(self.new_load(sku), cell)
        self.last_put_away[aisle_of(cell)] = step
        return [cell]

    def retrieve(self, sku):
        cell, cells = self.cell_of[self.loads[sku][0]], []
        if (front := self.front.get(cell)) in self.holder:
            if self.sku_of[self.holder[front]] == sku:
                cell = front
            else:
                cells = [front, self.nearest_open_bin(front)]
                self.store(self.take(front), cells[1])
                self.relocations += 1
        self.loads[sku].remove(self.take(cell))
        return [*cells, cell]

    def nearest_open_bin(self, origin):
        rack, best = self.rack, (np.inf, None)
        for apart in range(rack.rows):
            if reference.run_time(rack, apart * rack.cell_length, 0) > best[0] + 1e-9:
                break
            for row in {origin[1] - apart, origin[1] + apart}:
                for lane in self.open_in_row[aisle_of(origin), row]:
                    best = min(best, (round(self.run_time(origin, lane), 9), lane))
        return self.bin_in(best[1])

    def arrivals(self, movements):
        for step, (time, sku, is_putaway) in enumerate(movements):
            if time > self.environment.now:
                yield self.environment.timeout(time - self.environment.now)
            cells = self.put_away(step, sku) if is_putaway else self.retrieve(sku)
            job, aisle = Job(time, is_putaway, cells), aisle_of(cells[0])
            for lane in {self.front.get(cell, cell) for cell in cells}:
                job.waits_for += filter(None, [self.last_job.get(lane)])
                self.last_job[lane] = job
            self.queues[aisle][is_putaway].append(job)
            if not self.bells[aisle].triggered:
                self.bells[aisle].succeed()

    def crane(self, aisle):
        rack, environment = self.rack, self.environment
        while True:
            # Jobs that arrive at this very moment are waiting too.
            yield environment.timeout(0)
            trip = []
            for queue in self.queues[aisle].values():
                if queue and all(job.is_done for job in queue[0].waits_for):
                    trip.append(queue.popleft())
                    trip[-1].is_done = True
            if not trip:
                self.bells[aisle] = environment.event()
                yield self.bells[aisle]
                continue
            cells = [cell for job in trip for cell in job.cells]
            seconds = self.io_time[cells[0]] + self.io_time[cells[-1]]
            seconds += sum(map(self.run_time, cells, cells[1:]))
            seconds += rack.handling * (len(trip) + len(cells))
            seconds += rack.rear_handling * sum(cell in self.front for cell in cells)
            yield environment.timeout(seconds)
            self.busy += seconds
            self.paired += 2 * (len(trip) == 2)
            if not trip[-1].is_putaway:
                self.retrieval_times.append(environment.now - trip[-1].arrival)


def aisle_of(cell):
    return (cell[0] - 1) // 4
