import csv
import itertools

import pytest

from solver.files.samples import SITE_FILES, SITE_NAME
from tests.servers import until
from tests.solver.files.making import xlsx

pytestmark = pytest.mark.usefixtures("no_triangles")

BRIEF = {"settings-generations": 10, "settings-effort": 0.05}
BINS = [
    f"{aisle}{side}:{row:02}:{level}"
    for aisle, side, row, level in itertools.product("KM", "12", range(1, 5), range(3))
    if (row, level) != (1, 2)
]


@pytest.fixture
def site(tmp_path):
    """20 pallets in 44 bins, one row on the dock, and a delivery of three pallets."""
    stock = [f"{code},S{n:02}" for n, code in enumerate(BINS[:40:2])]
    texts = {
        "stock": ["Bin,SKU", *stock, "RECEIVING,S99"],
        "bins": ["Bin,Max load (kg),Blocked", *(f"{c},900,{'yes' * (c == BINS[1])}" for c in BINS)],
        "items": [
            "SKU,Weight (kg),Category",
            *(f"S{n:02},{100 + n},{'AB'[n % 2]}" for n in (*range(20), 50, 51)),
        ],
        "delivery": ["SKU,Pallets", "S50,2", "S51,1"],
        "orders": ["Order date,SKU", *(f"2026-05-{13 + n % 3},S{n % 4:02}" for n in range(24))],
    }
    for name, lines in texts.items():
        (tmp_path / f"{name}.csv").write_text("\n".join(lines))
    return {name: tmp_path / f"{name}.csv" for name in texts}


def row_of(page, name):
    return page.state(f"inputs.goods.find((good) => good.id === '{name}')")


def test_a_site_goes_from_its_files_to_a_put_away_list_in_its_own_codes(page, site, tmp_path):
    page.use(site["bins"])
    page.use(site["orders"], site["items"])
    page.preview(site["delivery"], site["stock"])
    page.shows('[data-file="stock.csv"]', "21 rows: 1 off the rack, 20 in stock")
    page.shows("#pattern-rack", "2 aisles (K to M), 4 rows (01 to 04), 3 levels (0 to 2)")
    page.choose("Part 3", "Level")
    page.shows("#pattern-rack", "3 rows (0 to 2), 4 levels (01 to 04)")
    page.choose("Part 4", "Level")
    page.shows("#picture-caption", "2 aisles, 44 bins: 20 in stock, 3 to put away")
    page.use()
    assert page.plot("warehouse-rack", "plot.data[0].meta.hovers.length") == 20
    assert not page.all(".no-webgl")
    assert row_of(page, "S01").items() >= {"turnover": 6, "mass": 101, "location": BINS[2]}.items()
    assert page.one("#period_days").get_attribute("value") == "3"

    page.change(**BRIEF)
    page.run()
    page.tab("work-list")
    with page.download("#put-away-csv", "put-away.csv").open(encoding="utf-8-sig") as file:
        rows = [row for row in csv.reader(file) if {"S50", "S51"} & {*row}]
    targets = {cell for row in rows for cell in row if cell in BINS}
    assert len(targets) == 3
    assert not targets & {*BINS[:40:2], BINS[1]}

    page.tab("warehouse")
    edited = page.state("inputs.goods.findIndex((good) => good.id === 'S01')")
    page.edit(edited, "mass", 555)
    page.idle()
    page.reload()
    (june := tmp_path / "june.csv").write_text("Order date,SKU\n2026-06-20,S01\n2026-06-21,S50\n")
    page.click('[aria-label="Replace orders.csv"]')
    page.upload(june, to="replacement")
    page.shows("#preview", "Your edits of the table")
    page.use()
    assert row_of(page, "S01").items() >= {"turnover": 1, "mass": 555, "category": "B"}.items()
    page.click('[aria-label="Remove delivery.csv"]')
    page.shows("#task-summary", "20 SKUs")
    assert row_of(page, "S01")["mass"] == 555
    page.click("#undo")
    page.shows("#file-list", "delivery.csv")


def test_a_refused_file_keeps_the_table_and_a_choice_mends_it(page, tmp_path):
    (goods := tmp_path / "goods.tsv").write_text("sku\tweight\tFarbe\nA\t1.250\trot\nB\t2\tblau\n")
    (orders := tmp_path / "orders.csv").write_text("order,sku\n1,A\n2,A\n3,Z\n")
    page.preview(goods)
    page.shows("#preview", "“1.250” is ambiguous")
    page.click("#run")
    page.shows("#messages", "cannot be used yet")
    page.shows("#task-summary", "30 SKUs")
    page.choose("Decimal mark", "Comma: 1.234,5")
    page.shows("#preview", "Mass 1,252 kg")
    assert "cannot be used yet" not in page.text("#messages")
    page.read_as("Farbe", "Category")
    page.use()
    page.preview(orders)
    page.shows("#preview", "1 left out")
    page.use()
    table = [(g["turnover"], g["mass"], g["category"]) for g in page.state("inputs.goods")]
    assert table == [(2, 1250, "rot"), (0, 2, "blau")]


def test_a_rack_that_is_too_small_is_said_so_with_a_size_that_fits(page, tmp_path):
    (goods := tmp_path / "many.csv").write_text(
        "\n".join(["id,turnover,mass,category", *(f"G{n},{n + 1},5,A" for n in range(500))])
    )
    page.preview(goods)
    page.shows("#preview .error", "500 loads to place in 400 free bins")
    page.click("#preview-remedy")
    until(lambda: not page.all("#preview .error"))
    page.use()
    rack = page.state("inputs.rack")
    assert 500 < rack["columns"] * rack["rows"] * rack["levels"] < 700
    assert not page.all("#message-errors")


def stock_file(path, codes):
    path.write_text("\n".join(["Bin,SKU", *(f"{code},S{n}" for n, code in enumerate(codes))]))
    return path


def rack_of(page, *names):
    return tuple(page.state("inputs.rack")[name] for name in names)


def test_the_loads_that_fit_are_placed_when_asked(page, tmp_path):
    (goods := tmp_path / "new.csv").write_text("SKU,Picks\nSLOW,1\nFAST,9\nMID,5")
    (bins := tmp_path / "bins.csv").write_text("Bin\nA-01-1\nA-02-1")
    page.preview(goods, bins)
    page.reply("Place what fits")
    page.shows("#preview-outcome", "SLOW")
    assert not page.all("#preview .error")
    page.use()
    assert page.state("checked.unplaced") == 1


def test_a_site_without_bin_codes_is_given_its_rack_and_crane(page, tmp_path):
    (stock := tmp_path / "stock.csv").write_text("SKU,Pallets\n1,300\n2,200")
    log = [
        f"2026-01-0{5 + n // 4} 0{n}:00:00,{1 + n % 2},{['in', 'out'][n % 3 > 0]}" for n in range(9)
    ]
    (movements := tmp_path / "movements.csv").write_text("\n".join(["Time,SKU,Direction", *log]))
    page.preview(stock, movements)
    page.shows("#open-site", "8 assumed")
    page.click("#enter-rack")
    for path, text in {"rack-columns": 4, "rack-rows": 20, "rack-levels": 8}.items():
        page.fact(path, text)
    page.shows("#preview-outcome", "500 loads in 640 bins")
    page.choose("Kind of crane", "Typical mini-load")
    page.click('[aria-label="Confirm: Operation"]')
    page.choose("Depth", "Double deep")
    page.fact("rack-places_per_bay", 2)
    for title in ("Beam limit (kg)", "Bay limit (kg)"):
        page.click(f'[aria-label="Confirm: {title}"]')
    page.shows("#open-site", "2 assumed")
    page.fact("rack-cell_height", "tall")
    page.shows("#preview .error", "Bin height")
    # The last value is not confirmed with Tab or Enter before the click.
    page.type("""[id='{"fact":"rack-cell_height"}']""", 0.45)
    page.use()
    names = "columns", "rows", "levels", "speed_along", "cell_length"
    assert rack_of(page, *names) == (4, 20, 8, 5, 0.5)
    assert rack_of(page, "cell_height", "depth", "places_per_bay") == (0.45, 2, 2)
    assert (page.state("assumed"), page.state("movements.count")) == (["io_point"], 9)


def test_each_area_keeps_the_crane_that_was_entered_for_it(page, tmp_path):
    codes = [f"HB-{row:02}-{level}" for row in range(1, 5) for level in "123"]
    codes += [f"MZ-{row:02}-{level}" for row in range(1, 4) for level in "12"]
    page.preview(stock_file(tmp_path / "stock.csv", codes))
    page.fact("rack-speed_along", 4)
    page.reply("MZ")
    page.choose("Kind of crane", "Typical mini-load")
    page.use()
    assert rack_of(page, "rows", "levels", "speed_along") == (3, 2, 5)
    for area, wanted in {"HB": (4, 3, 4), "MZ": (3, 2, 5)}.items():
        page.click("#reopen-set-up")
        page.idle()
        page.reply(area)
        page.use()
        assert rack_of(page, "rows", "levels", "speed_along") == wanted
        assert "crane" not in page.state("assumed")


def test_the_first_run_plans_moves_and_marks_what_is_assumed(page, tmp_path):
    (stock := tmp_path / "stock.csv").write_text(
        "Bin,SKU,Picks\nA-01-1,SLOW,1\nA-02-1,MID,2\nB-20-3,FAST,900"
    )
    page.preview(stock)
    page.click("#enter-period")
    page.fact("period_days", 7)
    assert not page.all("#no-moves")
    page.use()
    page.change(**BRIEF)
    page.run()
    page.tab("plan")
    page.one("#panel-plan .assumed")
    page.tab("work-list")
    page.shows("#work-grid", "FAST")


def test_all_sheets_of_a_workbook_are_read_with_one_click(page, site, tmp_path):
    sheets = {name: [*csv.reader(site[name].read_text().splitlines())] for name in site}
    del sheets["delivery"]
    (book := tmp_path / "export.xlsx").write_bytes(xlsx(**sheets))
    page.preview(book)
    page.click(".other-sheets .button")
    page.idle()
    assert not page.all(".other-sheets")
    page.use()
    assert page.state("files.names").keys() == sheets.keys()


def test_files_can_be_dropped_anywhere(page):
    page.js(
        """const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File(["id,turnover\\n<b>x</b>,3"], "<i>.csv"));
        const drop = new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true });
        document.getElementById("controls").dispatchEvent(drop);"""
    )
    page.shows("#preview", "1 row: 1 to place")
    page.use()
    page.shows("#file-list", "<i>.csv")
    page.shows(page.cell(0, "id"), "<b>x</b>")


def test_the_samples_are_one_click_apart(page):
    page.sample("site")
    page.shows("#task-summary", SITE_NAME)
    page.idle()
    assert page.state("result.inputs.max_moves") == "auto"
    assert not page.all(".stale-result")
    assert page.state("files.names") == {role: path.name for role, path in SITE_FILES.items()}
    before = page.state("inputs")
    page.tab("warehouse")
    page.click('#file-list [data-role="stock"] .name')
    page.shows("#preview", "302 rows: 302 in stock")
    page.use()
    after = page.state("inputs")
    # The rows of a sample do not say which file they came from.
    assert all(row.pop("file") for row in after["goods"])
    assert after == before
    assert not page.all(".stale-result")
    page.sample("books")
    page.shows("#task-summary", "30 SKUs")
    page.idle()
    assert (page.text("#file-list"), page.state("orderLines")) == ("", None)
    assert not page.all(".stale-result")
