"""The connections to Redis: ours for the job store, and Celery's for the queue and the results."""

import os
from functools import partial
from typing import Any
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

from components.hosting.job_store import KEEP_SECONDS
from solver.model.errors import InputError
from solver.model.notices import Notice, Remedy

try:
    import redis
    from celery import Celery
    from celery.exceptions import BackendError
    from kombu.exceptions import OperationalError
    from redis.backoff import NoBackoff
    from redis.retry import Retry
except ImportError:
    _ADVICE = 'A broker needs the team extra. In the project\'s folder, run pip install ".[team]".'
    raise InputError(Notice("no_team_extra", _ADVICE)) from None

QUEUE = "rackplan"
BROKER_ERRORS = (redis.RedisError, OperationalError, BackendError, OSError)
_TIMEOUT_SECONDS = 4


class RedisJobStore:
    def __init__(self, url: str) -> None:
        client: Any = redis.Redis.from_url(
            url,
            decode_responses=True,
            socket_timeout=_TIMEOUT_SECONDS,
            socket_connect_timeout=_TIMEOUT_SECONDS,
            retry=Retry(NoBackoff(), 1),
        )
        client.ping()
        self.get, self.delete = client.get, client.delete
        self.set = partial(client.set, ex=KEEP_SECONDS)
        self.add = partial(client.set, ex=KEEP_SECONDS, nx=True)
        self.touch = partial(client.expire, time=KEEP_SECONDS)


def connect(url: str) -> tuple[Any, Celery]:
    if not url.startswith(("redis://", "rediss://")):
        example = Remedy("broker", "redis://127.0.0.1:6379/0")
        raise InputError(Notice("bad_broker", "The broker must be a Redis URL.", remedy=example))
    # The URL may hold a password, so only its host and port are shown.
    address = url.partition("://")[2].rpartition("@")[2].partition("/")[0].partition("?")[0]
    try:
        url = _verifying(url)
        return RedisJobStore(url), _celery(url)
    except (redis.RedisError, OSError, ValueError, TypeError) as error:
        is_unknown = "CERTIFICATE_VERIFY_FAILED" in str(error) and "ssl_ca_certs" not in url
        hint = " For a private authority, end the URL in ?ssl_ca_certs=FILE." if is_unknown else ""
        template = "The broker at {address} cannot be reached: {cause}" + hint
        fault = Notice("broker_unreachable", template, address=address, cause=str(error))
        raise InputError(fault) from None


def _verifying(url: str) -> str:
    """Turns certificate checks on, unless the URL turns them off. Celery's queue makes none."""
    parts = urlsplit(url)
    if parts.scheme != "rediss":
        return url
    query = dict(parse_qsl(parts.query))
    # Celery's documents write CERT_REQUIRED, which redis-py does not know.
    demand = query["ssl_cert_reqs"] = query.get("ssl_cert_reqs", "required").lower().split("_")[-1]
    query.setdefault("ssl_check_hostname", "false" if demand == "none" else "true")
    return parts._replace(query=urlencode(query, quote_via=quote)).geturl()


def _celery(url: str) -> Celery:
    # Celery lets these override its arguments. They are meant for some other program.
    for name in [name for name in os.environ if name.startswith("CELERY_")]:
        del os.environ[name]
    celery = Celery("rackplan", broker=url, backend=url)
    celery.conf.update(
        task_default_queue=QUEUE,
        # Dash stores the result itself.
        task_ignore_result=True,
        result_expires=KEEP_SECONDS,
        task_publish_retry_policy={"max_retries": 1},
        result_backend_transport_options={"retry_policy": {"max_retries": 1, "interval_start": 0}},
        redis_socket_timeout=_TIMEOUT_SECONDS,
        redis_socket_connect_timeout=_TIMEOUT_SECONDS,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        # A busy worker must not hold jobs that an idle one could take.
        worker_disable_prefetch=True,
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        worker_redirect_stdouts=False,
    )
    # Made on first use; a URL that it refuses should fail here.
    celery.backend  # noqa: B018
    return celery
