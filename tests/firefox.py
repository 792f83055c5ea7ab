"""Headless Firefox, driven over WebDriver BiDi, which it speaks itself: Debian has no driver."""

import json
from itertools import count

from websocket import create_connection

from tests.servers import Program, tool, until

# Nothing but the page's own address, which needs no name looked up.
_PREFERENCES = {
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
}


class Firefox(Program):
    def __init__(self, folder):
        (profile := folder / "profile").mkdir()
        lines = [f'user_pref("{name}", {json.dumps(v)});' for name, v in _PREFERENCES.items()]
        (profile / "user.js").write_text("\n".join(lines))
        flags = "--headless", "--no-remote", "--remote-debugging-port=0", "--profile", str(profile)
        super().__init__(
            [tool("firefox-esr"), *flags], r"BiDi listening on (ws://\S+)\n", {"HOME": str(folder)}
        )
        self.errors, self._numbers = [], count()

    def open(self, url):
        self._socket = create_connection(
            f"{self.greeting[1]}/session", 240, suppress_origin=True, http_no_proxy=["*"]
        )
        self._send("session.new", capabilities={})
        self._send("session.subscribe", events=["log.entryAdded"])
        self._tab = {"context": self._send("browsingContext.create", type="tab")["context"]}
        self._send(
            "browsingContext.setViewport", viewport={"width": 1366, "height": 768}, **self._tab
        )
        self._send("browsingContext.navigate", url=url, wait="complete", **self._tab)

    def reload(self):
        self._send("browsingContext.reload", wait="complete", **self._tab)

    def js(self, expression):
        wrapped = f"JSON.stringify(({expression}) ?? null)"
        return json.loads(self._evaluate(wrapped)["value"])

    def click(self, selector):
        move = {"type": "pointerMove", "x": 0, "y": 0}
        move["origin"] = {"type": "element", "element": self._element(selector)}
        presses = [{"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp")]
        mouse = {"type": "pointer", "id": "mouse", "actions": [move, *presses]}
        self._send("input.performActions", actions=[mouse], **self._tab)

    def upload(self, selector, path):
        self._send("input.setFiles", element=self._node(selector), files=[str(path)], **self._tab)

    def _element(self, selector):
        found = f"document.querySelector({json.dumps(selector)})"
        until(lambda: self.js(f"{found}?.checkVisibility() && !{found}.disabled"))
        self.js(f"{found}.scrollIntoView({{block: 'nearest'}})")
        return self._node(selector)

    def _node(self, selector):
        found = f"document.querySelector({json.dumps(selector)})"
        return {"sharedId": until(lambda: self._evaluate(found).get("sharedId"))}

    def _evaluate(self, expression):
        answer = self._send(
            "script.evaluate", expression=expression, target=self._tab, awaitPromise=False
        )
        assert answer["type"] == "success", answer["exceptionDetails"]["text"]
        return answer["result"]

    def _send(self, method, **params):
        number = next(self._numbers)
        self._socket.send(json.dumps({"id": number, "method": method, "params": params}))
        while (message := json.loads(self._socket.recv())).get("id") != number:
            if message["params"]["level"] == "error":
                self.errors.append(message["params"]["text"])
        assert message["type"] == "success", message
        return message["result"]
