"""Runs solve, inspect and study. Results go to stdout; all else goes to stderr."""

import json
import os
import signal
import sys
import threading
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from tqdm import tqdm

from solver.algorithms.settings import Inputs
from solver.cli import summaries
from solver.cli.inputs import inputs_of, read_task
from solver.cli.reading import input_paths, reading_data, reading_text
from solver.files.exports.tables import put_away_table, table_bytes
from solver.files.exports.work_list import work_list
from solver.files.order_lines import lines_to_data
from solver.files.reading import Reading
from solver.files.scenarios.scenario import Scenario, is_scenario, scenario_bytes
from solver.model.errors import InputError
from solver.model.notices import Notice, Remedy
from solver.studies.batch import Control
from solver.studies.catalogue import OPTIONS, STUDIES, study_frame


def inspect(args: Namespace) -> None:
    """Refuses what `solve` would, except a rack that is too small, for which it offers a size."""
    reading, saved = read_task(args)
    if reading.goods and not reading.fitting_size:
        known = reading.notices
        more = inputs_of(args, reading, saved).problem.notices
        reading.site_notices += [notice for notice in more if notice not in known]
    print(json.dumps(reading_data(reading)) if args.json else reading_text(reading))


def solve(args: Namespace) -> None:
    reading, saved, inputs, warnings = _task(args)

    from solver.algorithms.baselines import baseline_terms, nearest_layout
    from solver.planning.solve import solve_inputs

    kernels = [args.algorithm, *(["moves"] if inputs.problem.max_moves else [])]
    with _running(args.algorithm, *kernels) as (show, stop):
        result = solve_inputs(
            inputs,
            args.algorithm,
            progress=lambda progress: show(progress.fraction),
            stop=stop,
            threads=args.threads,
        )
    baselines = baseline_terms(inputs.problem, inputs.seed)
    if args.out and is_scenario(args.out):
        scenario = replace(
            saved or Scenario(inputs),
            inputs=inputs,
            results={args.algorithm: result},
            baselines=baselines,
            today=nearest_layout(inputs.problem),
            files=(saved.files if saved else {}) | {view.role: view.name for view in reading.views},
            order_lines=None if reading.order_lines is None else lines_to_data(reading.order_lines),
        )
        _write(args.out, scenario_bytes(scenario))
    elif args.out:
        _write(args.out, table_bytes(put_away_table(inputs.problem, result.plan), args.out))
    if args.work_list:
        _write(args.work_list, table_bytes(work_list(result), args.work_list))
    if args.json:
        print(json.dumps(summaries.result_data(result) | {"warnings": warnings}))
    else:
        print(summaries.of_result(result, baselines, listing=not (args.out or args.work_list)))


def study(args: Namespace) -> None:
    reading, _, inputs, _ = _task(args)
    known = vars(args) | {"lines": reading.order_lines}
    options = {name: known[name] for name in OPTIONS[args.study]}
    with _running(args.study) as (show, stop):
        control = Control(lambda done, planned: show(done / planned), stop, args.threads)
        given = {name: value for name, value in options.items() if value is not None}
        data = STUDIES[args.study](inputs, control, **given)
    if args.out:
        _write(args.out, table_bytes(study_frame(data), args.out))
    print(json.dumps(data) if args.json else summaries.of_study(data))


@contextmanager
def _running(
    label: str, *algorithms: str
) -> Iterator[tuple[Callable[[float], object], Callable[[], bool]]]:
    """A progress bar on a terminal, and Ctrl-C as "stop and keep the best so far"."""
    from solver.planning.preparation import prepare

    with _bar("Compiling the solver, once only", delay=3) as show:
        prepare(show, *algorithms)
    stopping = threading.Event()
    outer = signal.signal(signal.SIGINT, lambda *_: stopping.set())
    try:
        with _bar(label) as show:
            yield show, stopping.is_set
    finally:
        signal.signal(signal.SIGINT, outer)


@contextmanager
def _bar(label: str, delay: float = 0) -> Iterator[Callable[[float], object]]:
    layout = "{desc} {percentage:3.0f}% {bar} {elapsed}"
    options = {"bar_format": layout, "leave": False, "disable": None, "miniters": 0}
    with tqdm(desc=label, total=1.0, delay=delay, **options) as bar:
        yield lambda fraction: bar.update(fraction - bar.n)


def _task(args: Namespace) -> tuple[Reading, Scenario | None, Inputs, list[str]]:
    reading, saved = read_task(args)
    try:
        inputs = inputs_of(args, reading, saved)
    except InputError as error:
        if not reading.fitting_size:
            raise
        size = "x".join(map(str, reading.fitting_size))
        template, remedy = "{cause} A larger rack would hold them.", Remedy("rack", size)
        raise InputError(Notice("rack_offer", template, remedy=remedy, cause=error)) from None
    for out in filter(None, (args.out, getattr(args, "work_list", None))):
        _check_out(Path(out), input_paths(args))
    warnings = reading.file_warnings + inputs.problem.warnings
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    return reading, saved, inputs, warnings


def _check_out(out: Path, inputs: list[str]) -> None:
    """Before the run, so that no long search is wasted and no input is overwritten."""
    if out.is_dir() or not out.parent.is_dir():
        raise _cannot_write(out, "it is a folder, or its folder does not exist")
    if out.exists() and any(os.path.samefile(out, path) for path in inputs):
        template = "Writing {path} would overwrite an input. Choose another name."
        raise InputError(Notice("overwrites_input", template, path=str(out)))


def _write(path: str, data: bytes) -> None:
    try:
        Path(path).write_bytes(data)
    except OSError as error:
        raise _cannot_write(path, error.strerror) from None


def _cannot_write(path: str | Path, cause: str | None) -> InputError:
    template = "{path} cannot be written: {cause}."
    return InputError(Notice("cannot_write", template, path=str(path), cause=cause))
