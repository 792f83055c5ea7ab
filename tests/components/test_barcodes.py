import random
import re

import numpy as np
import pytest
import zxingcpp

from components.report.barcodes import barcode_svg


def scanned(svg):
    """Paints the path's rectangles, and reads the picture as a scanner would."""
    width, height = map(int, re.search(r'viewBox="0 0 (\d+) (\d+)"', svg).groups())
    image = np.full((height, width), 255, np.uint8)
    for x, y, length in re.findall(r"M(\d+) (\d+)h(\d+)", svg):
        image[int(y), int(x) : int(x) + int(length)] = 0
    image = image.repeat(30 if height == 1 else 3, axis=0).repeat(3, axis=1)
    return [code.text for code in zxingcpp.read_barcodes(image)]


@pytest.mark.parametrize(
    "code",
    ["A-L-01-1", "990101", "007", "a/1 <b>", "货架-01-2", "Ряд-1", "HALL-NORTH-A01-L-012-03"],
)
def test_a_barcode_reads_back_as_its_bin_code(code):
    assert scanned(barcode_svg(code)) == [code]


def test_random_codes_read_back():
    generator = random.Random(1)
    for _ in range(100):
        code = "".join(generator.choices("00199ABz-.", k=generator.randint(2, 14)))
        assert scanned(barcode_svg(code)) == [code]
