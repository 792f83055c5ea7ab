"""The reading options that apply to all of a site's files. This imports nothing heavy."""

from dataclasses import dataclass

from solver.model.declared import choice, switch, text, validate


@dataclass(frozen=True)
class ReadOptions:
    """Each is also a command-line flag, a keyword of `read_goods` and a control on the page."""

    bin_pattern: str = text(
        "",
        "Bin pattern",
        help="how bin codes are written, such as {aisle}-{bay}-{level}; auto uses the guess",
    )
    off_rack: str = choice(
        "leave",
        "Rows off the rack",
        {"leave": "Leave out", "incoming": "Put away"},
        help="rows whose location is not a rack bin, such as RECEIVING",
    )
    seen_bins_only: bool = switch(
        "Use only the bins in the files",
        help="without a bin list, use only the bins that appear in a file",
    )
    blank_turnover: str = choice(
        "median",
        "A blank turnover is",
        {"median": "The median of the others", "zero": "0: never picked"},
        help="the turnover of a SKU that has none in the files",
    )
    leave_out_returns: bool = switch(
        "Leave out returns", help="do not count order lines that are returns or cancellations"
    )

    def __post_init__(self) -> None:
        validate(self)
