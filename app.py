"""Starts rackplan. Job processes import this module again, so its imports stay light."""

import io
import sys
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from components.hosting.options import Hosting, add_server_commands, hosting_of
from solver.cli.arguments import Parser, add_commands
from solver.model.errors import InputError

if TYPE_CHECKING:
    from dash import Dash

__version__ = "1.3.0"


def create_app(manager: Any, hosting: Hosting) -> "Dash":
    from dash import Dash

    from components.page import layout
    from components.sites.data_folder import open_database
    from components.sites.routes import add_routes
    from components.sites.store import Sites

    database, warnings = open_database(hosting.data)
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr, flush=True)
    app = Dash(
        __name__,
        title="rackplan",
        update_title=None,
        assets_folder=str(Path(__file__).with_name("assets")),
        requests_pathname_prefix=hosting.url_prefix,
        routes_pathname_prefix="/",
        background_callback_manager=manager,
        shared_storage=None,
        enable_mcp=False,
    )
    app.index_string = app.index_string.replace("<html>", '<html lang="en">')
    app.layout = layout()
    add_routes(app.server, Sites(database, not hosting.is_shared, warnings))
    return app


def _run_command(args: Namespace) -> None:
    if args.command == "serve":
        from components.hosting.server import serve

        serve(create_app, hosting_of(args))
    elif args.command == "worker":
        from components.hosting.team import work

        sys.exit(work(args.broker, args.jobs))
    else:
        from solver.cli import commands

        getattr(commands, args.command)(args)


def _write_any_character() -> None:
    """A file or pipe gets UTF-8, whatever the code page; a console escapes what it cannot show."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = None if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def main() -> int:
    parser = Parser(prog="rackplan", description="Plans where SKUs go in a high-bay rack.")
    parser.add_argument("--version", action="version", version=f"rackplan {__version__}")
    commands = parser.add_subparsers(dest="command")
    add_server_commands(commands)
    add_commands(commands)
    words = sys.argv[1:]
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words = ["serve", *words]
    _write_any_character()
    try:
        _run_command(parser.parse_args(words))
    except InputError as error:
        print(f"rackplan: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except MemoryError:
        advice = "Close other programs, or plan one area or a shorter period at a time."
        print(f"rackplan: There is not enough memory for this task. {advice}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
