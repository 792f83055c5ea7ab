"""A small warehouse that knows the truth about its loads, to check the page's table against."""

from collections import Counter

BINS = [f"{aisle}-{bay:02}-{level}" for aisle in "AB" for bay in range(1, 9) for level in (1, 2)]
SKUS = [f"S{n}" for n in range(10)]


class Warehouse:
    """`stock` has the SKU in each bin, `inbound` the waiting loads, `demand` the order lines."""

    def __init__(self, draw):
        self.draw = draw
        skus = SKUS[:8] + draw.choices(SKUS[:8], k=6)
        self.stock = dict(zip(draw.sample(BINS, len(skus)), skus, strict=True))
        self.inbound, self.demand = Counter(), Counter()

    def first_files(self):
        bins = "Bin,Max load (kg)\n" + "\n".join(f"{code},900" for code in BINS)
        items = "SKU,Weight (kg),Category\n" + "\n".join(
            f"{sku},{20 + 9 * n},{'xy'[n % 2]}" for n, sku in enumerate(SKUS)
        )
        fixed = {"bins.csv": bins, "items.csv": items}
        return fixed | self.export() | self.delivery() | self.orders()

    def export(self):
        return {"stock.csv": "Bin,SKU\n" + "\n".join(map(",".join, sorted(self.stock.items())))}

    def delivery(self):
        """Its loads replace any that are still waiting."""
        self.inbound = Counter({sku: self.draw.randint(1, 2) for sku in self.draw.sample(SKUS, 2)})
        rows = (f"{sku},{count}" for sku, count in self.inbound.items())
        return {"delivery.csv": "SKU,Pallets\n" + "\n".join(rows)}

    def orders(self):
        self.demand = Counter({sku: self.draw.randint(1, 30) for sku in SKUS})
        rows = (f"2026-05-{self.draw.randint(1, 28):02},{sku}" for sku in self.demand.elements())
        return {"orders.csv": "Order date,SKU\n" + "\n".join(rows)}

    def carry_out(self, routes):
        for route in routes:
            sku = route["members"][0]["id"]
            if route["origin"]:
                assert self.stock.pop(route["origin"]) == sku
            else:
                assert self.inbound[sku] > 0
                self.inbound[sku] -= 1
            if route["target"]:
                assert route["target"] not in self.stock
                self.stock[route["target"]] = sku
            else:
                self.inbound[sku] += 1

    def ship(self, count):
        """No inbound SKU leaves, since an export could not tell its old loads from its new ones."""
        codes = [c for c, sku in sorted(self.stock.items()) if not self.inbound[sku]]
        for code in self.draw.sample(codes, min(count, max(len(codes) - 6, 0))):
            del self.stock[code]

    def check(self, rows):
        """No load has appeared or disappeared, and each SKU's turnover is its number of lines."""
        bins = [(code, row["id"]) for row in rows for code in row["location"].split("; ") if code]
        assert sorted(bins) == sorted(self.stock.items())
        loads, turnover = Counter(), Counter()
        for row in rows:
            loads[row["id"]] += row["loads"]
            turnover[row["id"]] += row["turnover"]
        assert loads == Counter(self.stock.values()) + self.inbound
        assert {sku: round(total, 6) for sku, total in turnover.items()} == {
            sku: self.demand[sku] for sku in loads
        }


def stopping_points(routes):
    """The numbers of steps after which no load of the stock waits at the I/O point."""
    points, parked = [], set()
    for count, route in enumerate(routes, 1):
        parked = parked - {route["load"]} if route["target"] else parked | {route["load"]}
        points += [] if parked else [count]
    return points
