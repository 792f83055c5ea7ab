"""Runs solve, inspect and study. Results go to stdout; all else goes to stderr."""

import json
import signal
import sys
import threading
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from tqdm import tqdm

from solver.algorithms.settings import Inputs
from solver.cli import summaries
from solver.cli.flags import given
from solver.cli.inputs import crane_notices, inputs_of, rack_for_sizing, read_task, sizing_notices
from solver.cli.inspection import notice_lines, rack_size, reading_data, reading_text
from solver.cli.output import check_outputs, check_table_name, show, write_files
from solver.cli.reading import input_paths
from solver.files.exports.putaway_rule import events_file, rule_files, rule_paths
from solver.files.exports.tables import put_away_table, table_bytes
from solver.files.exports.work_list import check_has_work_list, export_title, work_list
from solver.files.mapping import mapping_bytes
from solver.files.movements import movements_to_data
from solver.files.order_lines import lines_to_data
from solver.files.reading import Reading
from solver.files.scenarios.scenario import Scenario, is_scenario, scenario_bytes
from solver.model.errors import InputError, refuse
from solver.model.notices import Notice, Remedy
from solver.studies.batch import Control
from solver.studies.catalogue import OPTIONS, STUDIES, study_frame
from solver.studies.putaway.study import compare_rules, summary_of
from solver.studies.sizing.options import SizingOptions
from solver.studies.sizing.study import size_rack

_STEPS_LISTED = 40


def inspect(args: Namespace) -> None:
    """Refuses what `solve` would, except too few bins where a size or an answer may give more."""
    check_outputs([args.save_mapping] if args.save_mapping else [], input_paths(args))
    reading, saved = read_task(args)
    asks_statuses = any(
        r.setting in ("statuses", "mark") for q in reading.questions for r in q.remedies
    )
    if reading.goods and not (reading.fitting_size or (reading.too_small and asks_statuses)):
        known = reading.notices
        more = _inputs_or_refusal(args, reading, saved).problem.notices
        reading.site_notices += [notice for notice in more if notice not in known]
    show(json.dumps(reading_data(reading)) if args.json else reading_text(reading))
    if args.save_mapping:
        refuse(write_files({args.save_mapping: mapping_bytes(reading.mapping)}))


def solve(args: Namespace) -> None:
    check_table_name(None if args.out and is_scenario(args.out) else args.out)
    check_table_name(args.work_list)
    reading, saved, inputs, warnings = _task(args, [*filter(None, (args.out, args.work_list))])
    if args.work_list:
        check_has_work_list(inputs.problem)

    from solver.algorithms.baselines import baseline_terms, nearest_layout
    from solver.planning.solve import solve_inputs

    kernels = [args.algorithm, *(["moves"] if inputs.problem.max_moves else [])]
    with _running(args.algorithm, *kernels) as (advance, stop):
        result = solve_inputs(
            inputs,
            args.algorithm,
            progress=lambda progress: advance(progress.fraction),
            stop=stop,
            threads=args.threads,
        )
    baselines, files = baseline_terms(inputs.problem, inputs.seed), {}
    if args.out and is_scenario(args.out):
        scenario = replace(
            _scenario_of(reading, saved or Scenario(inputs)),
            inputs=inputs,
            results={args.algorithm: result},
            baselines=baselines,
            today=nearest_layout(inputs.problem),
        )
        files[args.out] = scenario_bytes(scenario)
    elif args.out:
        table = put_away_table(result.problem, result.plan)
        files[args.out] = table_bytes(table, args.out, export_title("All locations", result))
    if args.work_list:
        title = export_title("Work list", result)
        files[args.work_list] = table_bytes(work_list(result), args.work_list, title)
    faults = write_files(files)
    if args.json:
        show(json.dumps(summaries.result_data(result) | {"warnings": warnings}))
    else:
        # Steps that no file holds must be printed, all of them.
        most_steps = None if faults else 0 if files else _STEPS_LISTED
        show(summaries.of_result(result, baselines, most_steps))
    refuse(faults)


def study(args: Namespace) -> None:
    check_table_name(args.out)
    if args.study == "sizing":
        _sizing(args)
        return
    is_putaway = args.study == "putaway"
    outputs = [] if not args.out else rule_paths(args.out) if is_putaway else [args.out]
    events = args.events if is_putaway else None
    reading, _, inputs, _ = _task(args, [*outputs, *filter(None, [events])])
    known = vars(args) | {"lines": reading.order_lines, "movements": reading.movements}
    options = {name: known[name] for name in OPTIONS[args.study] if known[name] is not None}
    with _running(args.study, *(["replay"] if is_putaway else [])) as (advance, stop):
        control = Control(lambda done, planned: advance(done / planned), stop, args.threads)
        comparison = compare_rules(inputs, control, **options) if is_putaway else None
        found = (
            summary_of(comparison)
            if is_putaway
            else STUDIES[args.study](inputs, control, **options)
        )
    files = {}
    if found["study"] == "putaway":
        for warning in found["warnings"]:
            print(f"Warning: {warning}", file=sys.stderr)
        if args.out and found["rows"]:
            files = rule_files(found, inputs.problem.rack, args.out)
        if events and comparison:
            files[events] = events_file(comparison, found["recommended"])
    elif args.out:
        files = {args.out: table_bytes(study_frame(found), args.out)}
    faults = write_files(files)
    if files and len(outputs) > 1 and not faults:
        print(f"The rule is in {' and '.join(outputs)}.", file=sys.stderr)
    show(json.dumps(found) if args.json else summaries.of_study(found))
    refuse(faults)


def _sizing(args: Namespace) -> None:
    """It needs no SKU, and the stock need not fit the rack."""
    check_outputs([args.out] if args.out else [], input_paths(args))
    rack, reading = rack_for_sizing(args)
    movements, stock = (reading.movements, reading.goods) if reading else (None, [])
    notices = [*(reading.file_notices if reading else ()), *sizing_notices(rack)]
    for line in notice_lines(notices, reading.questions if reading else []):
        print(line, file=sys.stderr)
    options, seed = given(args, SizingOptions), given(args, Inputs).get("seed", Inputs.seed)
    with _running("sizing", "replay", compiles=movements is not None) as (advance, stop):
        control = Control(lambda done, planned: advance(done / planned), stop)
        found = size_rack(rack, control, movements, stock, seed, **options)
    for warning in found["warnings"]:
        print(f"Warning: {warning}", file=sys.stderr)
    has_table = args.out and found["rows"]
    faults = write_files({args.out: table_bytes(study_frame(found), args.out)} if has_table else {})
    show(json.dumps(found) if args.json else summaries.of_study(found))
    refuse(faults)


def _scenario_of(reading: Reading, saved: Scenario) -> Scenario:
    """With what the files gave, beyond the inputs."""
    lines, movements = reading.order_lines, reading.movements
    return replace(
        saved,
        files=saved.files | {view.role: view.name for view in reading.views},
        area=reading.area or saved.area,
        order_lines=None if lines is None else lines_to_data(lines),
        movements=None if movements is None else movements_to_data(movements),
    )


@contextmanager
def _running(
    label: str, *algorithms: str, compiles: bool = True
) -> Iterator[tuple[Callable[[float], object], Callable[[], bool]]]:
    """A progress bar on a terminal, and Ctrl-C as "stop and keep the best so far"."""
    if compiles:
        from solver.planning.preparation import prepare

        with _bar("Compiling the solver, once only", delay=3) as advance:
            prepare(advance, *algorithms)
    stopping = threading.Event()
    outer = signal.signal(signal.SIGINT, lambda *_: stopping.set())
    try:
        with _bar(label) as advance:
            yield advance, stopping.is_set
    finally:
        signal.signal(signal.SIGINT, outer)


@contextmanager
def _bar(label: str, delay: float = 0) -> Iterator[Callable[[float], object]]:
    layout = "{desc} {percentage:3.0f}% {bar} {elapsed}"
    options = {"bar_format": layout, "leave": False, "disable": None, "miniters": 0}
    with tqdm(desc=label, total=1.0, delay=delay, **options) as bar:
        yield lambda fraction: bar.update(fraction - bar.n)


def _task(
    args: Namespace, outputs: list[str]
) -> tuple[Reading, Scenario | None, Inputs, list[str]]:
    reading, saved = read_task(args)
    inputs = _inputs_or_refusal(args, reading, saved)
    check_outputs(outputs, input_paths(args))
    notices = reading.file_notices + inputs.problem.notices
    advice = [] if saved else crane_notices(reading)
    for line in notice_lines(notices + advice, reading.questions):
        print(line, file=sys.stderr)
    return reading, saved, inputs, [*map(str, notices)]


def _inputs_or_refusal(args: Namespace, reading: Reading, saved: Scenario | None) -> Inputs:
    try:
        return inputs_of(args, reading, saved)
    except InputError as error:
        # A warning may point to the cause, and so may the safe answer to a question.
        for line in notice_lines(reading.file_notices, reading.questions):
            print(line, file=sys.stderr)
        if not reading.fitting_size:
            raise
        if vars(args).get("study") == "putaway" and reading.movements is not None:
            from solver.studies.replay.from_movements import check_rack_size

            check_rack_size(reading.goods, reading.rack, reading.movements)
        template = "{cause} A larger rack would hold them."
        remedy = Remedy("rack", rack_size(reading.fitting_size))
        raise InputError(Notice("rack_offer", template, remedy=remedy, cause=error)) from None
