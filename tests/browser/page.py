"""The page as a user handles it, on top of Dash's test browser."""

from contextlib import suppress

from selenium.common import (
    ElementClickInterceptedException,
    ElementNotInteractableException,
    StaleElementReferenceException,
)
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.expected_conditions import alert_is_present
from selenium.webdriver.support.select import Select

from tests.chromium import set_viewport
from tests.servers import until

_NOT_YET = (
    ElementClickInterceptedException,
    ElementNotInteractableException,
    StaleElementReferenceException,
)
_REVEAL = """function reveal(element) {
    if (!element) return false;
    for (const menu of document.querySelectorAll(".menu[open]")) {
        menu.open = menu.contains(element);
    }
    const bar = element.closest("#controls");
    if (bar && !bar.checkVisibility({ visibilityProperty: true })) {
        document.getElementById("settings-toggle").click();
    }
    const step = element.closest("#preview [id^=step-][hidden]");
    if (step) document.getElementById(step.id.replace("step", "to")).click();
    for (let fold = element; (fold = fold.parentElement?.closest("details")); ) {
        if (!fold.querySelector("summary").contains(element)) fold.open = true;
    }
    return true;
}"""

_PENDING = """const busy = document.querySelector(
    ".running-run, .card.running, [data-dash-is-loading=true]");
return (!rackplan.inputs.isChecked() && "checking") || (!rackplan.site.isSaved() && "saving")
    || (!rackplan.warehouse.isDrawn() && "drawing") || (rackplan.upload.isReading() && "reading")
    || (busy && `#${busy.id}.${busy.className}`)"""


class Page:
    def __init__(self, browser, downloads):
        self.browser, self.driver, self.downloads = browser, browser.driver, downloads
        self.scripts = []

    def open(self, url, size=(1920, 1080)):
        set_viewport(self.driver, *size)
        self.driver.get(url)
        # A sample opens with its result. The user's own site may have none yet.
        opened = """const state = document.querySelector(".started") && rackplan.state;
            return state && (state.result?.fingerprint || rackplan.site.kind() === "own")"""
        self.wait(lambda: self.js(opened), "The page never opened")
        self.idle()

    def wait(self, condition, failure, seconds=60):
        """As `until`, but a failure reports the page's messages and its console."""
        try:
            return until(condition, seconds)
        except AssertionError:
            said = failure() if callable(failure) else failure
            raise AssertionError(said, self.text("#messages"), self.console_errors()) from None

    def skip_drawing(self):
        """Holds from the next load. Without a graphics card, drawing takes most of the time."""
        source = """for (const name of ["drawArrays", "drawElements", "clear"]) {
            WebGLRenderingContext.prototype[name] = () => {};
        }"""
        self.at_each_load(source)

    def at_each_load(self, source):
        added = self.driver.execute_cdp_cmd(
            "Page.addScriptToEvaluateOnNewDocument", {"source": source}
        )
        self.scripts.append((self.driver.current_window_handle, added))

    def give_up_at_once(self):
        """The page then does not try a failed request again, and looks for changes often."""
        self.js("Object.assign(rackplan.waits, { retryFor: 0, poll: 200 })")

    def reload(self):
        self.driver.refresh()
        self.shows("#task-summary", "SKU")

    def js(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def all(self, selector):
        return self.driver.find_elements("css selector", selector)

    def one(self, selector):
        return self.wait(lambda: self.all(selector), f"There is no {selector}")[0]

    def text(self, selector):
        return self.js("return document.querySelector(arguments[0])?.textContent ?? ''", selector)

    def shows(self, selector, text):
        self.wait(
            lambda: text in self.text(selector),
            lambda: f"{selector} shows {self.text(selector)!r}, not {text!r}",
        )

    def reveal(self, selector):
        """Opens the side bar, the set-up step, and the folds and menus that hide an element."""
        script = f"{_REVEAL} return reveal(document.querySelector(arguments[0]))"
        self.wait(lambda: self.js(script, selector), f"There is no {selector}")

    def click(self, selector):
        def clicked():
            # The element may be drawn again, or still be covered, between these calls.
            with suppress(*_NOT_YET):
                self.reveal(selector)
                found = self.one(selector)
                return found.is_displayed() and found.is_enabled() and not found.click()
            return False

        self.wait(clicked, f"{selector} could not be clicked")

    def tab(self, name):
        self.click(f"#tab-{name}")

    def show(self, view):
        """A view of the Warehouse tab."""
        self.tab("warehouse")
        self.pick("#warehouse-view", view)
        self.idle()

    def type(self, selector, text):
        self.reveal(selector)
        self.one(selector).send_keys(Keys.CONTROL, "a", Keys.NULL, str(text) or Keys.DELETE)

    def press(self, *keys):
        ActionChains(self.driver).send_keys(*keys).perform()

    def chord(self, key):
        """Ctrl and a key."""
        ActionChains(self.driver).key_down(Keys.CONTROL).send_keys(key).key_up(
            Keys.CONTROL
        ).perform()

    def answer(self, text=None):
        """Says OK to the browser's own dialog."""
        dialog = until(lambda: alert_is_present()(self.driver))
        if text is not None:
            dialog.send_keys(text)
        dialog.accept()

    def open_site(self, name):
        self.tab("scenarios")
        self.click(f'#site-list [aria-label="Open {name}"]')
        until(lambda: self.state("name") == name)
        self.idle()

    def tick(self, row):
        """Ticks or unticks a step of the work list."""
        self.idle()
        self.click(f'#work-grid [row-index="{row}"] [col-id="done"] input')

    def pick(self, selector, label):
        """An option of a drop-down or of a row of radio buttons."""
        self.reveal(selector)
        options = f"{selector} label"
        if self.one(selector).tag_name == "button":
            self.click(selector)
            options = ".dash-dropdown-option"
        self._option(options, label).click()

    def idle(self):
        def pending():
            return self.js(_PENDING) or self.browser.redux_state_is_loading

        self.wait(lambda: not pending(), lambda: f"The page is still busy: {pending()}", 120)

    def run(self, button="#run"):
        self.idle()
        self.click(button)
        self.idle()

    def upload(self, *paths, to="site"):
        """`to` is "site", "replacement" or "scenario"."""
        self.one(f"#{to}-file input").send_keys("\n".join(map(str, paths)))

    def preview(self, *paths):
        self.upload(*paths)
        for path in paths:
            self.shows("#preview-body", path.name)
        self.idle()

    def use(self, *paths):
        if paths:
            self.preview(*paths)
        self.idle()
        self.click("#upload-use")
        until(lambda: not self.all(".previewing"))
        self.idle()

    def step(self, name):
        """A step of the set-up: "files", "bins" or "site"."""
        self.click(f"#to-{name}")

    def unfold(self, within="#preview"):
        """The set-up draws what a fold holds only when it is opened."""
        script = """const folds = [...document.querySelectorAll(`${arguments[0]} [data-fold]`)];
            for (const fold of folds) fold.open = true;
            return folds.every((fold) => fold.lastElementChild.hasChildNodes())"""
        until(lambda: self.js(script, within))

    def choose(self, label, option, within="#preview"):
        """An option of the drop-down that has this label, in whichever step or fold it is."""
        find = f"""{_REVEAL}
            const labels = [...document.querySelectorAll(`${{arguments[0]}} label`)]
                .filter((label) => label.textContent === arguments[1]);
            const label = labels.find((one) => one.checkVisibility()) ?? labels[0];
            return reveal(label) && label.control"""
        if not self.js(find, within, label):
            self.unfold(within)
        self._reach(until(lambda: self.js(find, within, label))).click()
        self._option(".dash-dropdown-option", option).click()
        self.idle()

    def select(self, label, option):
        """An option of the menu in a file's table whose label ends so."""
        self.step("files")
        self.reveal(selector := f'.column-table select[aria-label$="{label}"]')
        Select(self._reach(self.one(selector))).select_by_visible_text(option)
        self.idle()

    def read_as(self, header, field):
        self.select(f"read “{header}” as", field)

    def reply(self, text, within="#preview"):
        """The answer to one of the set-up's questions that starts with this text."""
        find = f"""{_REVEAL}
            const button = [...document.querySelectorAll(`${{arguments[0]}} .answers button`)]
                .find((one) => one.textContent.startsWith(arguments[1]));
            return reveal(button) && button"""
        self._reach(until(lambda: self.js(find, within, text))).click()
        self.idle()

    def fact(self, path, text):
        """A box of the set-up's last step, such as "rack-cell_length"."""
        box = f"""[id='{{"fact":"{path}"}}']"""
        self.type(box, text)
        self.one(box).send_keys(Keys.TAB)
        self.idle()

    def sample(self, name):
        """Opens a sample, and waits for its stored result."""
        before = self.js("return rackplan.site.id()")
        self.click(f"#sample-{name}")
        opened = "return rackplan.site.id() !== arguments[0] && Boolean(rackplan.state.result)"
        self.wait(lambda: self.js(opened, before), f"The sample {name} never opened", 120)
        self.idle()

    def show_plan(self, side, title):
        """What the "left" or "right" rack of the Plan tab shows, such as "Today" or "IGA"."""
        self.pick(f"#plan-{side}", title)
        self.idle()

    def change(self, **changes):
        """Sets inputs by their paths, for tests that are not about the controls."""
        self.js("rackplan.inputs.change({ changes: arguments[0] })", changes)
        self.idle()

    def _reach(self, element):
        self.js("arguments[0].scrollIntoView({block: 'nearest', inline: 'nearest'})", element)
        return element

    def _option(self, selector, label):
        find = """return [...document.querySelectorAll(arguments[0])]
            .find((option) => option.textContent === arguments[1])"""
        found = self.wait(lambda: self.js(find, selector, label), f"There is no option {label!r}")
        return self._reach(found)

    def download(self, button, name):
        self.click(button)
        return until(lambda: (self.downloads / name).exists() and self.downloads / name)

    def cell(self, row, field):
        return f'#goods-grid [row-index="{row}"] [col-id="{field}"]'

    def edit(self, row, field, text):
        self.click(self.cell(row, field))
        self.press(Keys.ENTER)
        self.type(f"{self.cell(row, field)} input", text)
        self.press(Keys.ENTER)

    def paste(self, text):
        self.js(
            """const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", arguments[0]);
            const event = new ClipboardEvent("paste", { clipboardData, bubbles: true });
            document.activeElement.dispatchEvent(event);""",
            text,
        )

    def plot(self, element_id, expression):
        script = f"const plot = document.querySelector('#{element_id} .js-plotly-plot');"
        return self.js(f"{script} return plot?.data && {expression}")

    def state(self, expression):
        return self.js(f"return rackplan.state.{expression}")

    def start_endless_run(self):
        self.type("#settings-generations", 100_000)
        self.type("#settings-populations", 100)
        self.idle()
        self.click("#run")
        until(lambda: self.js("return document.getElementById('progress-iga').value"))

    def console_errors(self):
        return [
            log["message"] for log in self.driver.get_log("browser") if log["level"] == "SEVERE"
        ]
