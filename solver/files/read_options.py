"""The reading options that apply to all of a site's files. This imports nothing heavy."""

from dataclasses import dataclass

from solver.model.declared import choice, switch, text, validate

# As the name of an area, this reads all bins as one rack.
ALL_AREAS = "all"


@dataclass(frozen=True)
class ReadOptions:
    """Each is also a command-line flag, a keyword of `read_goods` and a control on the page."""

    bin_pattern: str = text(
        "",
        "Bin pattern",
        help="how bin codes are written, such as {aisle}-{bay}-{level}; auto uses the guess",
    )
    area: str = text(
        "",
        "Storage area",
        help="the area to plan, by its name or one of its bins; the largest if not given. "
        f"{ALL_AREAS} reads all bins as one rack",
    )
    ignore_separators: bool = switch(
        "Ignore the separators in bin codes", help="read 10A, 10-A and 10 A as the same bin"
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
    pin_reserved: bool = switch(
        "Pin reserved loads", help="never move a load that the stock file shows as reserved"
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
    bad_values: str = choice(
        "refuse",
        "A value that cannot be read",
        {"refuse": "Stops the reading", "blank": "Is read as a blank"},
        help="what to do with a cell that should be a number and is not, or is negative",
    )
    statuses: str = text(
        "",
        "What bin statuses mean",
        help="the meaning of a bin list's own statuses, such as Q1=free,Q2=blocked,Q3=occupied; "
        "* stands for all unknown ones",
    )
    directions: str = text(
        "",
        "What movement types mean",
        help="the meaning of a log's own movement types, such as 311=out,Z1=in,701=none; "
        "* stands for all unknown ones",
    )
    stray_dates: str = choice(
        "leave",
        "Dates far from all others",
        {"leave": "Are mistakes: do not use them", "keep": "Are right"},
        help="what to do with a few dates that are far from all the others",
    )
    grouped: str = choice(
        "auto",
        "Grouped reports",
        {"auto": "Rows take their group's SKU or bin", "no": "Read each row by itself"},
        help="whether to detect reports that name a SKU or a bin only once per group",
    )
    rear_label: str = text(
        "",
        "Label of the rear bins",
        help="the value of {depth}, or of a depth column, that stands for the rear of a "
        "double-deep lane; the higher number if not given",
    )

    def __post_init__(self) -> None:
        validate(self)
