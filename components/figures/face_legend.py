"""The legend of the aisle faces, on the page and on paper."""

from components.figures.colours import HEAT, SCALE, sku_class_marks
from components.figures.look import Look, marks_of
from components.figures.style import Mark
from solver.model.problem import Problem


def face_marks(problem: Problem, look: Look) -> dict[str, Mark]:
    mass = problem.loads.mass
    scales = {
        "turnover": {"Slow movers": HEAT[0], "Fast movers": HEAT[-4]},
        "mass": {f"{mass.min():,.4g} kg": SCALE[0], f"{mass.max():,.4g} kg": SCALE[-1]},
    }
    if ends := scales.get(look.colour_by):
        return {name: Mark(name, colour, "square") for name, colour in ends.items()}
    is_by_class = look.colour_by == "class"
    marks = sku_class_marks(problem) if is_by_class else look.marks or marks_of(problem.goods)
    return {key: mark._replace(shape="square") for key, mark in marks.items()}
