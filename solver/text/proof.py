"""What the lower bound proves about a plan, in words."""

from solver.text.formatting import gap_percent

CUT_SHORT = " (the proof was cut short, so the plan may be much closer)"


def gap_in_words(gap: float, cut_short: bool = False) -> str:
    if not gap:
        return "proven optimal"
    return f"at most {gap_percent(gap)} above the optimum{CUT_SHORT if cut_short else ''}"
