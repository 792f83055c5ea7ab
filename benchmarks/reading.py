"""Reading: against the last release, against solving, and at ten times the rows."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import heading, row, target, timed
from solver import Problem, read_goods, solve
from solver.planning.solve import warm_up
from tests.desk import Desk
from tests.generated_sites import order_lines, stocked_site

ROOT = Path(__file__).parent.parent
RELEASE = "b11a36a"

# Runs in a fresh process, on either code. Imports are not counted.
_MEASURE = """
import json, sys, time, tracemalloc
from solver import read_goods
files = json.loads(sys.argv[1])
read_goods(orders=sys.argv[2])
seconds = []
for _ in range(3):
    started = time.process_time()
    goods = read_goods(**files).goods
    seconds.append(time.process_time() - started)
if sys.argv[3] == "memory":
    tracemalloc.start()
    read_goods(**files)
peak = tracemalloc.get_traced_memory()[1]
print(json.dumps([min(seconds), peak / 1e6, len(goods), sum(g.turnover or 0 for g in goods)]))
"""


def measured(code, folder, files, memory=False):
    """CPU seconds (the best of three runs), peak MB, goods and turnover, by the code in `code`."""
    tiny = folder / "tiny.csv"
    tiny.write_text("sku\nA\n")
    arguments = [json.dumps(files, default=str), str(tiny), "memory" if memory else ""]
    done = subprocess.run(
        [sys.executable, "-c", _MEASURE, *arguments],
        cwd=code,
        env=os.environ | {"PYTHONPATH": str(code)},
        stdout=subprocess.PIPE,
        check=True,
    )
    return json.loads(done.stdout)


def release_in(folder):
    """None where git's history is not available, as in an unpacked archive."""
    try:
        command = ["git", "archive", RELEASE, "solver"]
        packed = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return None
    with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
        archive.extractall(folder / "release", filter="data")
    return folder / "release"


def orders_file(folder, count, date_format):
    lines = order_lines(stocked_site(2_000).goods, count, days=90)
    table = {
        "order": np.arange(count) // 3,
        "date": lines["time"].dt.strftime(date_format),
        "sku": lines["id"],
        "pieces": np.random.default_rng(1).integers(1, 10, count),
        "price": "1,5",
    }
    pd.DataFrame(table).to_csv(path := folder / "orders.csv", sep=";", index=False)
    return {"orders": path}


def site_files(folder, loads):
    """Stock in half of the listed bins, and a twentieth as many loads to put away."""
    site = stocked_site(loads, fill=0.5, delivery=loads // 20)

    def code(cell):
        return f"{cell.column:02}-{cell.row:03}-{chr(64 + cell.level)}"

    heaviest = round(max(good.mass for good in site.goods))
    cells = [site.rack.cell(m + 1) for m in range(min(site.rack.size, 2 * loads))]
    stock = [
        (good.id, good.turnover, good.mass, good.category, "; ".join(map(code, good.locations)), 40)
        for good in site.goods
    ]
    bins = [
        (code(cell), heaviest + 500 - 10 * cell.level, 1.8, f"Z{cell.aisle % 3}") for cell in cells
    ]
    files = {"stock": folder / "stock.csv", "bins": folder / "bins.csv"}
    headers = ["SKU", "Picks", "Pallet weight", "Category", "Bin", "Qty"]
    pd.DataFrame(stock, columns=headers).to_csv(files["stock"], index=False)
    headers = ["Bin", "Max weight", "Height (m)", "Zone"]
    pd.DataFrame(bins, columns=headers).to_csv(files["bins"], index=False)
    return files | {"bin_pattern": "auto"}


def movements_file(folder, count):
    lines = order_lines(stocked_site(2_000).goods, count, days=90)
    directions = np.random.default_rng(1).choice(["in", "out"], count)
    table = {"time": lines["time"], "sku": lines["id"], "direction": directions}
    pd.DataFrame(table).to_csv(path := folder / "movements.csv", index=False)
    return {"movements": path}


def against_the_release(folder):
    heading("CPU seconds to read", "files", "release", "now", "ratio (1)")
    release = release_in(folder)
    cases = {
        "500,000 order lines, days": lambda: orders_file(folder, 500_000, "%Y-%m-%d"),
        "500,000 order lines, time stamps": lambda: orders_file(folder, 500_000, "%d.%m.%Y %X"),
        "10,000 loads in 20,000 listed bins": lambda: site_files(folder, 10_000),
    }
    for name, make in cases.items():
        now = measured(ROOT, folder, files := make())
        if release is None:
            row(name, f"commit {RELEASE} is not available", f"{now[0]:.2f}", "")
            continue
        then = measured(release, folder, files)
        assert then[2:] == now[2:]
        ratio = now[0] / then[0]
        row(name, f"{then[0]:.2f}", f"{now[0]:.2f}", target(f"{ratio:.2f}", ratio <= 1))


def at_ten_times_the_rows(folder):
    """Gives the seconds that the large site took to read."""
    heading("Ten times the rows", "files", "CPU seconds", "times (12)", "peak MB", "times (12)")
    cases = {
        "50,000 and 500,000 order lines": lambda n: orders_file(folder, 50_000 * n, "%Y-%m-%d %X"),
        "40,000 and 400,000 movements": lambda n: movements_file(folder, 40_000 * n),
        "1,000 and 10,000 loads, twice as many bins": lambda n: site_files(folder, 1_000 * n),
    }
    for name, make in cases.items():
        small, large = (measured(ROOT, folder, make(n), memory=True) for n in (1, 10))
        cells = []
        for a, b in zip(small[:2], large[:2], strict=True):
            cells += [f"{a:.3g} and {b:.3g}", target(f"{b / a:.1f}", b <= 12 * a)]
        row(name, *cells)
    return large[0]


def against_solving(folder, read_seconds):
    heading(
        "10,000 loads in 20,000 listed bins, and 500 to put away; CPU seconds",
        "reading",
        "solving",
        "ratio (1)",
    )
    reading = read_goods(**site_files(folder, 10_000))
    warm_up("best")
    started = time.process_time()
    solve(Problem(reading.goods, reading.rack, bins=reading.bins), "best", threads=1)
    seconds = time.process_time() - started
    ratio = read_seconds / seconds
    row(f"{read_seconds:.2f}", f"{seconds:.2f}", target(f"{ratio:.2f}", ratio <= 1))


def changes_in_the_set_up(folder):
    heading(
        "The set-up at 10,000 loads in 20,000 listed bins; the server's CPU seconds, median of 5",
        *("change", "first reading", "the change", "ratio (0.33)"),
    )
    files = site_files(folder, 10_000)
    texts = {files[role].name: files[role].read_text("utf-8") for role in ("stock", "bins")}
    changes = {
        "the crane's speed": lambda set_up: set_up["picks"].update({"rack-speed_up": 2}),
        "a column": lambda set_up: set_up["list"][0]["picks"].update({"unused/Category": True}),
    }

    def seconds(change, turn):
        # Each turn has other bytes, so that nothing is known from the turn before.
        desk = Desk()
        set_up = desk.set_up({name: text + "\n" * turn for name, text in texts.items()})
        first = timed(desk.ask, "preview", set_up)[1]
        change(set_up)
        return first, timed(desk.ask, "preview", set_up)[1]

    for number, (name, change) in enumerate(changes.items()):
        first, again = np.median([seconds(change, 5 * number + turn) for turn in range(5)], axis=0)
        row(
            name, f"{first:.2f}", f"{again:.2f}", target(f"{again / first:.2f}", 3 * again <= first)
        )


def main():
    with tempfile.TemporaryDirectory() as name:
        against_the_release(folder := Path(name))
        against_solving(folder, at_ten_times_the_rows(folder))
        changes_in_the_set_up(folder)
