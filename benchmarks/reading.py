"""Reading time against the number of order lines."""

import random
import time

from benchmarks.common import heading, row
from solver import Rack
from solver.files.goods_file import read_sources, totals
from solver.files.source import Source


def main():
    heading("Order lines", "lines", "seconds", "time a line, against 5,000")
    rng, first = random.Random(1), None
    for count in (5_000, 50_000, 500_000):
        lines = (
            f"{n};2026-01-05;S{rng.randrange(2000):05};{rng.randint(1, 9)};1,5"
            for n in range(count)
        )
        data = "\n".join(["order;date;sku;pieces;price", *lines]).encode()
        started = time.perf_counter()
        reading = read_sources(None, Source("orders.csv", data), Rack())
        seconds = time.perf_counter() - started
        assert totals(reading.goods)["turnover"] == count
        first = first or seconds / count
        row(f"{count:,}", f"{seconds:.2f}", f"{seconds / count / first:.2f}")
