"""The page as a user handles it, on top of Dash's test browser."""

from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.expected_conditions import alert_is_present

from tests.chromium import set_viewport
from tests.servers import until


class Page:
    def __init__(self, browser, downloads):
        self.browser, self.driver, self.downloads = browser, browser.driver, downloads

    def open(self, url, size=(1920, 1080)):
        set_viewport(self.driver, *size)
        self.driver.get(url)
        until(lambda: self.js("return window.rackplan?.state.result?.fingerprint"), 240)
        self.idle()

    def skip_drawing(self):
        """Holds from the next load. Without a graphics card, drawing takes most of the time."""
        source = """for (const name of ["drawArrays", "drawElements", "clear"]) {
            WebGLRenderingContext.prototype[name] = () => {};
        }"""
        self.driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": source})

    def reload(self):
        self.driver.refresh()
        self.shows("#task-summary", "SKU")

    def js(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def all(self, selector):
        return self.driver.find_elements("css selector", selector)

    def one(self, selector):
        return until(lambda: self.all(selector))[0]

    def text(self, selector):
        return self.js("return document.querySelector(arguments[0])?.textContent ?? ''", selector)

    def shows(self, selector, text):
        try:
            until(lambda: text in self.text(selector))
        except AssertionError:
            found = self.text(selector), self.text("#messages")
            raise AssertionError(f"{selector} never showed {text!r}: {found}") from None

    def reveal(self, selector):
        """Opens the side bar and the folds that hide an element, as a user would."""
        self.one(selector)
        self.js(
            """const element = document.querySelector(arguments[0]);
            const bar = element.closest("#controls");
            if (bar && !bar.checkVisibility({ visibilityProperty: true })) {
                document.getElementById("settings-toggle").click();
            }
            for (let fold = element; (fold = fold.parentElement?.closest("details")); ) {
                if (!fold.querySelector("summary").contains(element)) fold.open = true;
            }""",
            selector,
        )

    def click(self, selector):
        self.reveal(selector)
        until(lambda: (found := self.one(selector)).is_displayed() and found.is_enabled())
        self.one(selector).click()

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
        busy = ".running-run, .card.running, [data-dash-is-loading=true]"
        settled = """return rackplan.inputs.isChecked() && rackplan.site.isSaved()
            && rackplan.warehouse.isDrawn() && !rackplan.upload.isReading()
            && !document.querySelector(arguments[0])"""
        until(lambda: self.js(settled, busy) and not self.browser.redux_state_is_loading, 240)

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
        self.click("#upload-use")
        until(lambda: not self.all(".previewing"))
        self.idle()

    def choose(self, label, option, within="#preview"):
        """An option of the drop-down that has this label."""
        find = """return [...document.querySelectorAll(`${arguments[0]} label`)]
            .find((label) => label.textContent === arguments[1] && label.checkVisibility())
            ?.control"""
        self._reach(until(lambda: self.js(find, within, label))).click()
        self._option(".dash-dropdown-option", option).click()
        self.idle()

    def _reach(self, element):
        self.js("arguments[0].scrollIntoView({block: 'nearest', inline: 'nearest'})", element)
        return element

    def _option(self, selector, label):
        find = """return [...document.querySelectorAll(arguments[0])]
            .find((option) => option.textContent === arguments[1])"""
        return self._reach(until(lambda: self.js(find, selector, label)))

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
