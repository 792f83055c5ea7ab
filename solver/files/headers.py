"""What column headers mean, in English, Chinese, German, Spanish and Portuguese."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from solver.files.sheet import Value

_POUND = 0.45359237
_UNIT_NAMES = {
    1.0: "kg kgs kilo kilos kilogram kilograms kilogramm kilogramos quilos 千克 公斤",
    1e-3: "g gr grs gram grams gramm gramos gramas 克",
    1e-6: "mg",
    1e3: "t ton tons tonne tonnes tonnen tonelada toneladas 吨",
    _POUND: "lb lbs pound pounds libras 磅",
    _POUND / 16: "oz ounce ounces",
    0.5: "斤",
}
KILOGRAMS_IN = {name: factor for factor, names in _UNIT_NAMES.items() for name in names.split()}

# Whole headers, the surest first.
_NAMES = {
    "id": """sku, sku id, sku code, sku no, sku number, product id, product code, product no,
        product number, item id, item code, item no, item number, article id, article no,
        article number, article code, part no, part number, part id, material no,
        material number, material code, stock code, goods id, good id, goods no, goods code,
        货物编号, 商品编号, 商品编码, 商品代码, 物料编码, 物料编号, 物料号, 产品编号, 产品编码,
        货物编码, 货品编号, 货号, 料号, artikelnummer, artikelnr, artikel nr, art nr,
        materialnummer, teilenummer, codigo producto, codigo de producto, codigo del producto,
        codigo articulo, codigo produto, codigo do produto, id producto, id produto, id, code,
        codigo, cod, 编号, 编码, reference, referencia, ref, isbn, ean, gtin, upc, barcode,
        条码, item, article, artikel, product, part, material, good, goods, articulo, producto,
        produto, artigo, no, nr, number, nummer, numero, 序号, product name, item name, name,
        货物名称, 商品名称, 货物, 商品, 名称, 品名, bezeichnung, nombre, nome""",
    "turnover": """turnover, turnover rate, p, 周转率, picks, frequency, velocity, zugriffe,
        rotacion, giro, order lines, lines, orders, moves, demand, sales, units sold,
        quantity sold, qty sold, 销量, absatz, ventas, vendas""",
    "mass": """mass, weight, gross weight, m, 质量, 重量, 毛重, gewicht, peso, kg, kgs, lb,
        lbs, grams""",
    "category": """category, k, 类别, family, product group, warengruppe, categoria, group,
        class, type, product type, item type, kind, genre, department, typ, tipo, classe,
        clase""",
    "loads": """loads, unit loads, number of loads, load count, pallets, number of pallets,
        no of pallets, pallet count, cells, cells needed, slots, 托盘数, 托盘数量, 货位数,
        占用货位数, paletten, palettenanzahl, anzahl paletten, ladeeinheiten, stellplatze,
        palets, paletes, cargas""",
    "location": """location, locations, current location, storage location, location code,
        location id, bin, bin location, storage bin, slot, cell, position, 货位, 库位, 储位,
        位置, 货位号, 库位号, 货位编号, lagerplatz, stellplatz, lagerort, ubicacion,
        localizacao, endereco, posicao, posicion""",
    "mass_unit": """weight unit, mass unit, weight uom, unit of weight, 重量单位,
        gewichtseinheit, unidad de peso, unidade de peso""",
}
# Words that give a longer header away, unless it also has one of the words after them.
_WORDS = {
    "id": ("sku|artikelnummer|货物编号|商品编号", "count|name|description|qty|weight|per"),
    "turnover": (
        "turnover|turns|picks|frequency|freq|velocity|throughput|retrievals|hits|movements|demand|"
        r"\w*zugriffe|\w*haufigkeit|umschlag\w*|entnahmen|rotacion|rotacao|rotatividade|frecuencia|"
        "frequencia|giro|salidas|saidas|demanda|周转|频率|频次|出库次数|拣货次数",
        "priority|class|rank|value|price|date|days|eur|usd|天数|金额",
    ),
    "mass": (
        r"mass|weight|wt|\w*gewicht|masse|peso|masa|massa|质量|重量|毛重|净重|单重",
        "total|limit|max|capacity|class|volumetric|gesamt|等级|总|上限",
    ),
    "category": (
        r"category|categories|family|group|kategorie|\w*gruppe|categoria|familia|grupo|类别|分类|"
        "品类|种类|类型|类目",
        "count|price|tax",
    ),
}
_RANKS = {
    field: {"".join(name.split()): rank for rank, name in enumerate(names.split(","))}
    for field, names in _NAMES.items()
}
# A telling word outranks a vague whole header such as "type" or "sales".
_WORD_RANK = 5.5


def words(header: str) -> list[str]:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)
    text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.findall(r"[a-z]+|[^\W\d_a-z]+", text.casefold())


@lru_cache(maxsize=4096)
def meaning(header: str) -> tuple[str, float] | None:
    """The field that a header names, and a rank among its rivals: lower is surer."""
    if len(header) > 80:
        return None
    # Brackets and a slash usually hold a unit: "M (kg)", "质量/kg". But "Length (m)" is no mass.
    stem = re.split(r"[(\[（/]", header)[0]
    without_unit = [word for word in words(header) if word not in KILOGRAMS_IN]
    for name in ("".join(words(header)), "".join(words(stem))):
        for field, ranks in _RANKS.items():
            if name in ranks and (len(name) > 2 or not re.search(r"\d", stem)):
                return field, ranks[name]
    if without_unit == ["m"]:
        return "mass", _WORD_RANK
    for field, (telling, misleading) in _WORDS.items():
        if _has_word(header, telling) and not _has_word(header, misleading):
            return field, _WORD_RANK
    return None


def _has_word(header: str, pattern: str) -> bool:
    # Chinese has no spaces, so there a part of a word counts.
    return any(
        re.fullmatch(pattern, word) if word.isascii() else re.search(pattern, word)
        for word in words(header)
    )


def recognised_fields(row: Sequence[Value]) -> dict[str, list[int]]:
    """For each field that the row names, the columns that could hold it, the surest first."""
    found = [
        (named[1], column, named[0])
        for column, cell in enumerate(row)
        if isinstance(cell, str) and cell and (named := meaning(cell))
    ]
    fields: dict[str, list[int]] = {}
    for _, column, field in sorted(found):
        fields.setdefault(field, []).append(column)
    return fields


def mass_unit(header: str) -> str | None:
    """The unit that a header names, as a key of KILOGRAMS_IN."""
    for word in reversed(words(header)):
        for unit in KILOGRAMS_IN:
            glued = not unit.isascii() or word.removesuffix(unit) in ("weight", "mass", "gewicht")
            if word == unit or (glued and word.endswith(unit)):
                return unit
    return None
