"""Carries out solve, inspect and study. Results go to stdout; all else goes to stderr."""

import json
import os
import signal
import sys
import threading
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from tqdm import tqdm

from solver.cli import summaries
from solver.cli.inputs import inputs_of, read_task
from solver.files.export import put_away_list, table_bytes
from solver.files.goods_file import totals
from solver.files.scenario import Scenario, scenario_bytes
from solver.model.errors import InputError
from solver.studies.batch import Control
from solver.studies.catalogue import OPTIONS, STUDIES, study_table


def inspect(args: Namespace) -> None:
    reading, _ = read_task(args)
    columns = {role: view.columns for role, view in reading.views.items()}
    data = totals(reading.goods) | {"warnings": reading.warnings, "columns": columns}
    print(json.dumps(data) if args.json else summaries.of_reading(reading))


def solve(args: Namespace) -> None:
    inputs, warnings = inputs_of(args)
    _check_out(args)
    _warn(warnings)

    from solver.algorithms.baselines import baseline_terms
    from solver.algorithms.solve import solve_inputs

    with _running(args.algorithm, args.algorithm) as (show, stop):
        result = solve_inputs(
            inputs,
            args.algorithm,
            progress=lambda progress: show(progress.fraction),
            stop=stop,
            threads=args.threads,
        )
    scenario = Scenario(
        inputs, {args.algorithm: result}, baseline_terms(inputs.problem, inputs.seed)
    )
    if args.out and args.out.lower().endswith(".json"):
        _write(args.out, scenario_bytes(scenario))
    elif args.out:
        _write(args.out, table_bytes(put_away_list(inputs.problem, result.plan), args.out))
    if args.json:
        print(json.dumps(summaries.result_data(result) | {"warnings": warnings}))
    else:
        print(summaries.of_result(result, scenario.baselines, listing=not args.out))


def study(args: Namespace) -> None:
    inputs, warnings = inputs_of(args)
    _check_out(args)
    _warn(warnings)
    options = {name: getattr(args, name) for name in OPTIONS[args.study]}
    with _running(args.study) as (show, stop):
        control = Control(lambda done, planned: show(done / planned), stop, args.threads)
        given = {name: value for name, value in options.items() if value is not None}
        data = STUDIES[args.study](inputs, control, **given)
    if args.out:
        _write(args.out, table_bytes(study_table(data), args.out))
    print(json.dumps(data) if args.json else summaries.of_study(data))


@contextmanager
def _running(
    label: str, *algorithms: str
) -> Iterator[tuple[Callable[[float], object], Callable[[], bool]]]:
    """A progress bar on a terminal, and Ctrl-C as "stop and keep the best so far"."""
    from solver.algorithms.compiled import is_cached
    from solver.algorithms.solve import warm_up

    if sys.stderr.isatty() and not is_cached():
        print("Compiling the solver, once only; this takes up to a minute.", file=sys.stderr)
    warm_up(*algorithms)
    stopping = threading.Event()
    outer = signal.signal(signal.SIGINT, lambda *_: stopping.set())
    layout = "{desc} {percentage:3.0f}% {bar} {elapsed}"
    try:
        with tqdm(desc=label, total=1.0, bar_format=layout, leave=False, disable=None) as bar:
            yield lambda fraction: bar.update(fraction - bar.n), stopping.is_set
    finally:
        signal.signal(signal.SIGINT, outer)


def _warn(warnings: list[str]) -> None:
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)


def _check_out(args: Namespace) -> None:
    """Before the run, so that no long search is wasted and no input is overwritten."""
    if not args.out:
        return
    out = Path(args.out)
    if out.is_dir() or not out.parent.is_dir():
        raise InputError(f"{out} cannot be written: it is a folder, or its folder does not exist.")
    if out.exists() and any(os.path.samefile(out, f) for f in (args.goods, args.orders) if f):
        raise InputError(f"--out would overwrite the input {out}: choose another name.")


def _write(path: str, data: bytes) -> None:
    try:
        Path(path).write_bytes(data)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
