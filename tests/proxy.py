"""nginx on loopback, with the configuration that the manual gives, and faults to switch on."""

import re
from contextlib import contextmanager

from tests.servers import ORIGINS, ROOT, Program, certificate, free_port, tool

_FRAME = """
daemon off; master_process off; error_log stderr notice; pid {folder}/pid;
events {{}}
http {{
    access_log {folder}/access.log;
    {temporary}
    {server}
}}
"""
_FAULTS = {
    "502": "return 502;",
    "sign-in": "return 302 /sign-in;",
    "sign-in-page": "return 200 '<html>Sign in</html>';",
}


class Nginx(Program):
    def __init__(self, server, folder, edits=None):
        """`edits` replaces text of the documented block, to make other set-ups of it."""
        self._folder, port, pem = folder, free_port(), certificate(folder)
        manual = (ROOT / "docs" / "team.md").read_text(encoding="utf-8")
        block = re.search(r"```nginx\n(.*?)```", manual, re.DOTALL)[1]
        faults = "".join(f"if (-f {folder}/{name}) {{ {act} }}" for name, act in _FAULTS.items())
        local = {
            "listen 443": f"listen 127.0.0.1:{port}",
            "/etc/ssl/plans.crt": pem,
            "/etc/ssl/private/plans.key": pem,
            ":8050": f":{server.port}",
            "proxy_pass": f"default_type text/html; {faults} proxy_pass",
        }
        for old, new in (local | (edits or {})).items():
            assert old in block, old
            block = block.replace(old, str(new))
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        temporary = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
        configuration = folder / "nginx.conf"
        configuration.write_text(_FRAME.format(folder=folder, temporary=temporary, server=block))
        super().__init__([tool("nginx"), "-e", "stderr", "-c", str(configuration)], r"nginx/\d")
        self.url, self.certificate = f"https://127.0.0.1:{port}/rackplan/", pem
        ORIGINS.add(f"https://127.0.0.1:{port}")

    @contextmanager
    def fault(self, name):
        (self._folder / name).touch()
        try:
            yield
        finally:
            (self._folder / name).unlink()

    def answered(self, status, path=""):
        """How many requests, with `path` in their address, have had this status."""
        lines = (self._folder / "access.log").read_text().splitlines()
        return sum(f'" {status} ' in line and path in line.split('"')[1] for line in lines)
