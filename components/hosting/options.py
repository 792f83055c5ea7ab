"""The flags of serve and worker. This module imports nothing heavy."""

import ipaddress
import os
import re
from argparse import Namespace
from dataclasses import dataclass, field
from typing import Any

from solver.model.errors import InputError, number_fault, refuse
from solver.model.limits import MAX_SECONDS
from solver.model.notices import Notice

_URL_PREFIX = re.compile(r"/([\w~-][\w.~-]*/)*", re.ASCII)


@dataclass(frozen=True)
class Hosting:
    host: str = "127.0.0.1"
    port: int = 8050
    open_browser: bool = True
    broker: str | None = field(default=None, repr=False)
    password: str | None = field(default=None, repr=False)
    behind_proxy: bool = False
    allowed_hosts: tuple[str, ...] = ()
    url_prefix: str = "/"
    jobs: int = 2
    max_queue: int = 32
    max_seconds: float = 900
    data: str | None = None

    @property
    def is_shared(self) -> bool:
        """Whether other people may reach it. A host name or a sub-path implies a proxy."""
        is_proxied = self.behind_proxy or self.allowed_hosts or self.url_prefix != "/"
        return bool(is_proxied or self.password or not is_loopback(self.host))

    def __post_init__(self) -> None:
        refuse(
            [
                number_fault(self.port, "--port", "port", 0, 65535, whole=True),
                number_fault(self.jobs, "--jobs", "jobs", 1, 256, whole=True),
                number_fault(self.max_queue, "--max-queue", "max_queue", 1, 10_000, whole=True),
                number_fault(self.max_seconds, "--max-seconds", "max_seconds", 1, MAX_SECONDS),
            ]
        )
        if not _URL_PREFIX.fullmatch(self.url_prefix):
            template = (
                "--url-prefix must be a path such as /rackplan, of letters, digits and - _ . ~, "
                "not {path:quote}."
            )
            raise InputError(Notice("bad_url_prefix", template, path=self.url_prefix.strip("/")))
        if not (is_loopback(self.host) or self.password or self.behind_proxy):
            template = (
                "Serving on {host} opens the page to the network. Set a password "
                "(RACKPLAN_PASSWORD), or pass --behind-proxy if a proxy does the sign-in."
            )
            raise InputError(Notice("no_sign_in", template, host=self.host or "every address"))


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def add_server_commands(commands: Any) -> None:
    serve = commands.add_parser("serve", help="serve the page (the default command)")
    add = serve.add_argument
    add("--host", default=Hosting.host, help="default %(default)s")
    add("--port", type=int, default=Hosting.port, help="default %(default)s; 0 takes a free one")
    add("--no-browser", action="store_true", help="do not open the page")
    add("--password", help="safer as RACKPLAN_PASSWORD, which no process list shows")
    add("--behind-proxy", action="store_true", help="a proxy in front does the sign-in")
    add("--allow-host", action="append", default=[], metavar="NAME", help="a Host name to accept")
    add("--url-prefix", default="", metavar="PATH", help="the sub-path that a proxy serves it at")
    add("--data", metavar="DIR", help="the folder of the sites' database, or RACKPLAN_DATA")
    add(
        "--max-queue",
        type=int,
        default=Hosting.max_queue,
        metavar="N",
        help="the most jobs that may be running or waiting",
    )
    add(
        "--max-seconds",
        type=float,
        default=Hosting.max_seconds,
        metavar="S",
        help="the longest that a job may run",
    )

    worker = commands.add_parser("worker", help="run the jobs of a server that has a broker")
    for parser in (serve, worker):
        parser.add_argument(
            "--broker",
            default=os.environ.get("RACKPLAN_BROKER") or None,
            metavar="URL",
            help="redis://host:port/0, or RACKPLAN_BROKER",
        )
        parser.add_argument(
            "--jobs", type=int, default=Hosting.jobs, metavar="N", help="jobs at once (default 2)"
        )


def hosting_of(args: Namespace) -> Hosting:
    return Hosting(
        host=args.host,
        port=args.port,
        open_browser=not args.no_browser,
        broker=args.broker,
        password=args.password or os.environ.get("RACKPLAN_PASSWORD") or None,
        behind_proxy=args.behind_proxy,
        allowed_hosts=tuple(name.lower() for name in args.allow_host),
        url_prefix=f"/{path}/" if (path := args.url_prefix.strip("/")) else "/",
        jobs=args.jobs,
        max_queue=args.max_queue,
        max_seconds=args.max_seconds,
        data=args.data or os.environ.get("RACKPLAN_DATA") or None,
    )
