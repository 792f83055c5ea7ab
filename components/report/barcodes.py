"""Bin codes as barcodes, for the crew's scanners."""

import re

import numpy as np
import zxingcpp

# The sheet prints 960 pixels on 180 mm, so the thinnest bar is 0.25 to 0.28 mm wide.
_PIXELS_PER_BAR, _PIXELS_PER_DOT, _MOST_PIXELS = 1.5, 3, 294
# A longer Code 128 would not fit its column with bars that a hand scanner can read.
_LONGEST_LINEAR_CODE = 15


def barcode_svg(code: str) -> str:
    """Code 128, or a QR code for a long or non-ASCII code. The markup has none of its text."""
    is_linear = code.isascii() and len(code) <= _LONGEST_LINEAR_CODE
    kind = zxingcpp.BarcodeFormat.Code128 if is_linear else zxingcpp.BarcodeFormat.QRCode
    image = np.asarray(zxingcpp.create_barcode(code, kind).to_image(add_quiet_zones=True))
    lines = image[len(image) // 2][None] if is_linear else image
    path = "".join(
        f"M{run.start()} {y}h{len(run[0])}v1h-{len(run[0])}z"
        for y, line in enumerate(lines)
        for run in re.finditer(b"\0+", line.tobytes())
    )
    height, width = lines.shape
    pixels = min(width * (_PIXELS_PER_BAR if is_linear else _PIXELS_PER_DOT), _MOST_PIXELS)
    return (
        f'<svg class="barcode{" linear" * is_linear}" viewBox="0 0 {width} {height}" '
        f'width="{pixels:g}" preserveAspectRatio="none" aria-hidden="true"><path d="{path}"/></svg>'
    )
