"""The put-away rules written out from their definitions, with no care for speed."""

from collections import Counter, defaultdict, deque

from solver import Cell
from tests import reference


def plain_replay(rack, opening, movements, from_s=lambda sku: 0, allows=lambda sku, cell: True):
    """The cell of each movement. `opening` is (SKU, cell), and a movement is (SKU, direction)."""
    time = {Cell(*c): round(reference.travel_time(rack, c), 9) for c in reference.all_cells(rack)}
    free, stock, last_put_away, cells = set(time), defaultdict(deque), defaultdict(lambda: -1), []
    for sku, cell in opening:
        free.remove(cell)
        stock[sku].append(cell)
    for step, (sku, direction) in enumerate(movements):
        if direction < 0:
            cell = stock[sku].popleft()
            free.add(cell)
        else:
            usable = [cell for cell in free if allows(sku, cell)]
            slower = [time[cell] for cell in usable if time[cell] >= round(from_s(sku), 9)]
            wanted = min(slower) if slower else max(time[cell] for cell in usable)
            held = Counter(cell.aisle for cell in stock[sku])
            cell = min(
                (cell for cell in usable if time[cell] == wanted),
                key=lambda cell: (held[cell.aisle], last_put_away[cell.aisle], cell),
            )
            free.remove(cell)
            stock[sku].append(cell)
            last_put_away[cell.aisle] = step
        cells.append(cell)
    return cells
