"""The planner says once what a file means, and later exports are read in the same way."""

import json
import shlex
from itertools import product

import pytest

from solver import InputError, read_goods, solve
from solver.files.samples import DEDICATED_SITE, DEEP_SITE, FLOW_SITE
from tests.solver.files.making import bins_of, question, site, source, xlsx

CODES = [f"{a}-{row:02}-{level}" for a, row, level in product("AB", (1, 2, 3, 4), (1, 2, 3))]
NEW = "SKU,Picks,Weight (kg)\nN1,9,300\nN2,4,200"


def lines(header, rows):
    return "\n".join([header, *rows])


def bin_list(header, cell):
    return lines(f"Bin,{header}", (f"{code},{cell(code)}" for code in CODES))


def log(header, *kinds):
    rows = (f"2026-03-{1 + n // 2:02},S{n % 3},{kinds[n % len(kinds)]}" for n in range(24))
    return lines(f"Date,SKU,{header}", rows)


def rolls(width, first):
    masses = [2000 + first, 2100 + 2 * first]
    rows = [f"P{first % 2},Paper,{width},L{first + n},{kg}" for n, kg in enumerate(masses)]
    return [*rows, f"P{first % 2},,{width},,{sum(masses)}"]


def rows_used(answer):
    return {one["bin"][2:4] for one in answer["placements"]}


# The files by role, the column or word that a question must name, and what an answer must give.
DOUBTS = {
    "bins that are no storage": (
        {"goods": NEW, "bins": bin_list("Art", lambda c: "DOCK" if "-01-" in c else "RACK")},
        "“Art”",
        lambda answer: "01" not in rows_used(answer),
    ),
    "a tare": (
        {
            "goods": "SKU,Picks,Net weight (kg),Carrier (kg)\nT1,9,490,25",
            "bins": bin_list("Max weight (kg)", lambda c: 900 if "-04-" in c else 500),
        },
        "“Carrier (kg)”",
        lambda answer: rows_used(answer) == {"04"},
    ),
    "bins on hold": (
        {
            "stock": "SKU,Bin,Picks\nH1,B-04-3,30\nH2,A-01-1,5",
            "bins": bin_list("On hold", lambda c: c == "B-04-3"),
        },
        "“On hold”",
        lambda answer: "H1" not in [move["id"] for move in answer["moves"]],
    ),
    "zones that two files share": (
        {
            "goods": "SKU,Picks,Klima\nA,9,kalt\nB,8,kalt\nC,1,warm\nD,1,warm",
            "bins": bin_list("Luft", lambda c: "kalt" if "-04-" in c else "warm"),
        },
        "“Klima”",
        lambda answer: [one["bin"][2:4] for one in answer["placements"]][:2] == ["04", "04"],
    ),
    "cancelled movements": (
        {"movements": log("Direction,Status", "In,Done", "Out,Done", "Out,Void")},
        "“Status”",
        lambda answer: answer["movements"] == 16,
    ),
    "reversals": (
        {"movements": log("Movement type", 101, 101, 102)},
        "“102”",
        lambda answer: answer["turnover"] == 0,
    ),
    "documents for SKUs": (
        {"orders": lines("Reference,Product", (f"WH/{n:05},Oats {n % 2}" for n in range(16)))},
        "“Reference”",
        lambda answer: answer["goods"] == 2,
    ),
    "a setting for the quantity": (
        {
            "stock": lines(
                "SKU,Bin,Min qty", (f"S{n},{c},{n % 6 // 5}" for n, c in enumerate(CODES))
            )
        },
        "“Min qty”",
        lambda answer: answer["loads"] == 24,
    ),
    "subtotals under their SKU": (
        {
            "goods": lines(
                "Material,Description,Width,Batch,Stock (kg)",
                [*rolls(1800, 10), *rolls(2100, 20), *rolls(1800, 31)],
            )
        },
        "“Stock (kg)”",
        lambda answer: (answer["loads"], answer["mass_kg"]) == (6, 3 * 4100 + 3 * 61),
    ),
    "three spellings": (
        {
            "stock": lines(
                "SKU,Bin",
                (f"S{n},{10 + n // 2}{['', '-', ' '][n % 3]}{'AB'[n % 2]}" for n in range(24)),
            )
        },
        "3 storage areas",
        lambda answer: (answer["loads"], len(answer["areas"])) == (24, 1),
    ),
    "areas without separators": (
        {
            "stock": lines(
                "SKU,Bin",
                (
                    f"S{n},{'07HR' if n < 18 else '07MZ'}0{1 + n % 3}{'AB'[n % 2]}00{1 + n // 6}"
                    for n in range(30)
                ),
            )
        },
        "2 storage areas",
        lambda answer: answer["loads"] == 18,
    ),
    "a level and a place": (
        {
            "goods": NEW,
            "bins": lines("Bin", (f"A-0{r}-{v}{p}" for r, v, p in product("123", "1234", "12"))),
        },
        "Which part",
        lambda answer: answer["rack"] == "1x6x4",
    ),
    "cases per pallet in the item master": (
        {"goods": "SKU,Quantity\nD1,120\nD2,30", "items": "SKU,C/P,Unit weight\nD1,40,10\nD2,30,2"},
        "“Quantity”",
        lambda answer: (answer["loads"], answer["mass_kg"]) == (4, 1260),
    ),
    "a period beside thousands": (
        {"goods": "Artikel;Gewicht;Periode\nA;1.150;03.2026\nB;850;03.2026"},
        "“Gewicht”",
        lambda answer: answer["mass_kg"] == 2000,
    ),
    "SKUs without stock": (
        {"goods": "SKU,Picks,On hand,Bin\nA,5,0,\nB,3,7,"},
        "“On hand”",
        lambda answer: answer["goods"] == 2,
    ),
}


@pytest.fixture
def command(rackplan, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(files, *flags, name="inspect"):
        words = [name, "--json", "--bin-pattern", "auto"][: 2 if "--mapping" in flags else 4]
        for role, text in files.items():
            (tmp_path / f"{role}.csv").write_text(text, encoding="utf-8")
            words += [f"--{role}"] * (role != "goods") + [f"{role}.csv"]
        code, answer, said = rackplan(*words, *flags)
        return json.loads(answer) if code == 0 else said

    return run


def flags_of(asked):
    return [*map(shlex.split, [asked["flag"], *asked["other_flags"]])]


@pytest.mark.parametrize("doubt", DOUBTS)
def test_a_question_names_the_doubt_an_answer_settles_it_and_the_mapping_keeps_that(command, doubt):
    files, named, is_right = DOUBTS[doubt]
    asked = next(one for one in command(files)["questions"] if named in one["message"][:160])

    def outcome(*flags):
        answer = command(files, *flags)
        if "bins" in files:
            planned = command(files, *flags, "--max-moves", 3, "--effort", 0.02, name="solve")
            answer |= planned if type(planned) is dict else {"placements": [{"bin": "A-01"}]}
        return answer

    flags = next(flags for flags in flags_of(asked) if is_right(outcome(*flags)))
    first = command(files, *flags, "--save-mapping", "site.toml")
    again = outcome("--mapping", "site.toml")
    assert is_right(again)
    assert again["questions"] == []
    for key in ("columns", "loads", "mass_kg", "turnover", "rack", "listed_bins", "unused_columns"):
        assert again[key] == first[key]


def stock(*statuses, header="Nimike;Paikka;Paino;Tila", more=""):
    rows = (f"T{n};{c};{100 + n};{statuses[n % len(statuses)]}{more}" for n, c in enumerate(CODES))
    return {"stock": lines(header, rows)}


CHOICES = shlex.split(
    "--column stock_id=Nimike --column stock_location=Paikka --column stock_mass=Paino "
    "--stock-mark Tila=X9:leave --stock-mark Tila=L2:held"
)


@pytest.fixture
def next_month(command):
    command(stock("K1", "K1", "X9", "L2"), *CHOICES, "--save-mapping", "site.toml")
    return lambda files, *flags: command(files, "--mapping", "site.toml", *flags)


def test_next_months_export_is_read_without_a_question(next_month, tmp_path):
    answer = next_month(stock("L2", "X9", "k1", "k1"))
    assert (answer["questions"], answer["loads"], answer["rack"]) == ([], 18, "2x4x3")
    reading = read_goods(stock="stock.csv", mapping=tmp_path / "site.toml")
    assert sum(good.pinned for good in reading.goods) == 6
    assert next_month(stock("L2", "X9", "K1"), "--stock-mark", "Tila=X9:keep")["loads"] == 24
    assert next_month(stock("K1"), "--column", "stock_mass=")["mass_kg"] == 0


@pytest.mark.parametrize(
    ("files", "code", "named"),
    [
        (stock("K1", "Z7"), "new_value", "“Z7” in the column “Tila”"),
        (stock("K1", header="Nimike;Paikka;Paino;Tila;Väri", more=";a"), "new_column", "“Väri”"),
        (stock("K1", header="Nimike;Paikka;Weight;Tila"), "new_column", "read as: Mass"),
        (stock("K1", header="Nimike;Paikka;Taakka;Tila"), "missing_column", "“Paino”"),
    ],
)
def test_only_a_change_is_asked_about_and_each_answer_ends_that(next_month, files, code, named):
    (asked,) = next_month(files)["questions"]
    assert (asked["code"], named in asked["message"]) == (code, True)
    for flags in flags_of(asked):
        after = next_month(files, *flags)["questions"]
        assert asked["message"] not in [one["message"] for one in after]


@pytest.mark.parametrize(
    ("role", "then", "now", "account"),
    [
        ("bins", bin_list("Art", lambda _: "A"), bin_list("Art", lambda c: c[0]), {"blocked": 12}),
        (
            "movements",
            log("Direction", "In", "Out"),
            log("Direction", "In", "Out", "Z1"),
            {"left out: unknown direction": 8},
        ),
    ],
)
def test_a_new_value_gets_the_safe_meaning_for_now(command, role, then, now, account):
    command({"goods": NEW, role: then}, "--save-mapping", "site.toml")
    answer = command({"goods": NEW, role: now}, "--mapping", "site.toml")
    assert [one["code"] for one in answer["questions"]] == ["new_value"]
    assert answer["files"][1]["account"].items() >= account.items()


def test_the_order_of_dates_is_remembered_for_a_month_that_does_not_show_it(command):
    def orders(*days):
        return {"orders": lines("Date,SKU", (f"{day},A" for day in days))}

    command(orders("03/28/2026", "03/30/2026"), "--save-mapping", "site.toml")
    answer = command(orders("04/01/2026", "04/09/2026"), "--mapping", "site.toml")
    assert (answer["dates"], answer["questions"]) == (["2026-04-01", "2026-04-09"], [])


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('Paino = "mass"', "Paino = mass", "at line"),
        ('Paino = "mass"', 'Paino = "weight"', "“Paino” of file 1 (stock) has the unknown field"),
        ('Tila = ""', 'Tila = "mass"', "“Tila” of file 1 (stock) is the second"),
        ('X9 = "leave"', 'X9 = "in"', "“X9” in the column “Tila”"),
        ("version = 1", "version = 2", "from a newer rackplan"),
        ("bin_pattern =", "pattern =", "the key “pattern” under [options]"),
        ('role = "stock"', "role = 3", "the role of file 1"),
        ('role = "stock"', 'role = "bins"', "unknown field “id”"),
        (
            'Nimike = "id"\nPaikka = "location"\nPaino',
            'A = "id"\nB = "location"\nC',
            "“A”, “B”, “C”",
        ),
    ],
)
def test_a_bad_mapping_is_refused_with_its_line_or_column(next_month, tmp_path, old, new, words):
    text = (path := tmp_path / "site.toml").read_text("utf-8")
    path.write_text(text.replace(old, new), "utf-8")
    said = next_month(stock("K1"))
    assert ("site.toml" in said, words in said) == (True, True), said


def test_headers_and_values_stay_text_in_the_mapping(command):
    header, odd = '=A1 "x" [y].z', ["<b>\\n#", "a = 'b': ü"]
    quoted = header.replace('"', '""')
    files = {"goods": lines(f'SKU,"{quoted}"', (f"S{n},{odd[n % 2]}" for n in range(6)))}
    answer = command(files, "--save-mapping", "site.toml")
    assert answer["unused_columns"] == {
        "goods": [{"header": header, "values": dict.fromkeys(odd, 3)}]
    }
    assert command(files, "--mapping", "site.toml")["questions"] == []
    (asked,) = answer["questions"]
    assert [command(files, *flags)["loads"] for flags in flags_of(asked)] == [6, 3, 3]


@pytest.mark.parametrize("sample", [DEDICATED_SITE, FLOW_SITE, DEEP_SITE], ids=lambda one: one.name)
def test_the_samples_bring_no_question(sample):
    assert sample.read()[0].questions == []


def test_chosen_columns_decide_the_sheet():
    book = xlsx(Stock=[["SKU", "Bin", "Picks"], ["S", "1-1-1", 3]], New=[["No", "Kg2"], ["N", 7]])
    (good,) = site(source(book, "goods", "book.xlsx", columns={"mass": "Kg2"})).goods
    assert (good.id, good.mass) == ("N", 7)


def test_thirty_storage_classes_are_read():
    reading = site(goods=lines("SKU,ABC class", (f"S{n},{n % 30 + 1}" for n in range(60))))
    assert len({good.storage_class for good in reading.goods}) == 30


@pytest.mark.parametrize("clock", ["오후 3:05", "午後3:05", "午後 3時05分"])
def test_korean_and_japanese_afternoons_are_read(clock):
    reading = site(orders=f"Date,SKU\n2026-03-04 {clock},A")
    assert str(reading.order_lines["time"][0]) == "2026-03-04 15:05:00"


def test_a_tare_of_the_item_master_counts_once_and_stock_on_hold_stays():
    items = source("SKU,Weight (kg),Z\nA,100,20\nB,200,25", "items", columns={"tare": "Z"})
    held = source(
        "SKU,Bin,Weight (kg),Q\nA,9-9-4,,x\nB,9-9-3,50,", "stock", mark={"Q": {"x": "held"}}
    )
    reading = site(held, items)
    assert [good.mass for good in reading.goods] == [120, 75]
    assert bins_of(reading)["A"] == solve(reading.problem(max_moves=2)).to_frame()["bin"][0]


def test_one_bin_for_all_rows_is_asked_about_and_a_wrong_mark_is_refused():
    text = "SKU,Bin\nA,W-01-1\nB,W-01-1"
    assert (
        "only one bin"
        in question(site(stock=text, bin_pattern="auto"), "implausible_totals").message
    )
    with pytest.raises(InputError, match="keep, leave, held, but not as “out”"):
        site(stock=text, mark={"Bin": {"W-01-1": "out"}})
