"""Which bins of a bin list may be used, and the columns of a stock export that the crew needs."""

import pytest

from tests.solver.files.making import answered, question, said, site, source


def bin_list(header, *cells):
    return "\n".join([f"Bin,{header}", *(f"1-{n}-1,{cell}" for n, cell in enumerate(cells, 1))])


def usable(reading):
    return [not one.blocked for one in reading.bins.listed]


@pytest.mark.parametrize(
    ("header", "free", "closed", "in_use"),
    [
        ("Location status", "OPEN", "Inactive", "INUSE"),
        ("Remark", "Empty", "Damaged", "Not empty"),
        ("Situação", "Liberado", "Inativo", "Ocupado"),
        ("Estado", "Libre", "Fuera de servicio", "Ocupada"),
        ("État", "Vide", "Bloqué", "Occupé"),
        ("Status", "frei", "gesperrt", "belegt"),
        ("Статус", "Свободна", "Ремонт", "Занята"),
        ("状态", "空闲", "禁用", "占用"),
        ("ステータス", "空き", "使用禁止", "使用中"),
        ("상태", "비어있음", "사용불가", "사용중"),
        ("Trạng thái", "Trống", "Bị khóa", "Có hàng"),
        ("Stato", "Libera", "Bloccata", "Occupata"),
        ("Status", "Leeg", "Geblokkeerd", "Bezet"),
        ("Status", "Wolna", "Zablokowana", "Zajęta"),
        ("Durum", "Boş", "Blokeli", "Dolu"),
        ("Status", "Kosong", "Rusak", "Terisi"),
        ("Active,Occupied", "yes,no", "no,no", "yes,yes"),
        ("Locked,Is empty", "0,1", "1,1", "0,0"),
        ("Blocked,Utilisation", ",0%", "bent beam,0%", ",40%"),
        ("Blocked,SKU", ",", "x,", ",TEA"),
    ],
)
def test_only_free_bins_are_used(header, free, closed, in_use):
    text = bin_list(header, free, closed, in_use)
    reading = site(goods="sku\nA", bins=text)
    assert (usable(reading), reading.views[1].questions) == ([True, False, False], [])
    stocked = site(stock="sku,bin\nTEA,1-3-1", bins=text)
    assert usable(stocked) == [True, False, True]
    assert usable(site(goods="sku\nA", bins=text, columns={"occupied": ""})) == [True, False, True]


def test_a_bin_with_an_unknown_status_is_not_used_until_the_user_says_so():
    files = {"goods": "sku\nA", "bins": bin_list("Status", "Free", "Q1", "Q1", "Q2")}
    reading = site(**files)
    assert usable(reading) == [True, False, False, False]
    first = question(reading, "unknown_status")
    assert "“Q1” in the column “Status”" in first.message
    reading = answered(first, **files)
    assert usable(reading) == [True, True, True, False]
    assert usable(answered(question(reading, "unknown_status"), **files)) == [True] * 4
    assert usable(site(**files, statuses="*=free, free=blocked")) == [False, True, True, True]


def test_a_chosen_column_of_unknown_words_is_asked_about_and_reasons_are_not():
    bins = source(bin_list("Tila", "vapaa", "estetty"), "bins", columns={"blocked": "B"})
    chosen = site(source("sku\nA", "goods"), bins)
    assert len(chosen.views[1].questions) == 2
    reasons = site(goods="sku\nA", bins=bin_list("Block reason", "", "bent beam"))
    assert (usable(reasons), reasons.views[1].questions) == ([True, False], [])
    assert "“bent beam” in the column “Block reason” was taken as blocked" in said(reasons)


def test_a_temperature_is_not_a_status():
    assert usable(site(goods="sku\nA", bins=bin_list("Climate", "Frozen", "Normal"))) == [True] * 2


def test_lot_expiry_and_reservations_reach_the_goods():
    reading = site(
        stock="SKU,Bin,Batch,Best before,Qty,Allocated qty\n"
        "A,1-1-1,007,31.12.2026,5,5\nB,1-2-1,,see label,5,0"
    )
    assert [(good.lot, good.expiry, good.reserved) for good in reading.goods] == [
        ("007", "2026-12-31", True),
        ("", "see label", False),
    ]
