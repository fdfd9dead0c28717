"""The dashboard as a user handles it."""

from urllib.parse import urlsplit

from playwright.sync_api import expect

from tools.browser import wait_until_drawn


class Explorer:
    def __init__(self, page, url):
        self.page = page
        self.console_errors, self.outside_requests = [], []
        self._host = urlsplit(url).netloc
        self.verdict, self.notice = page.locator("#verdict"), page.locator("#notice")
        self._listeners = {
            "console": self._on_console,
            "pageerror": lambda error: self.console_errors.append(str(error)),
            "request": self._on_request,
        }
        for event, listener in self._listeners.items():
            page.on(event, listener)
        page.goto(url)
        self.settle()

    def leave(self, blank_url):
        """Leave the tab as a new user would find it."""
        for event, listener in self._listeners.items():
            self.page.remove_listener(event, listener)
        self.page.unroute_all()
        self.page.goto(blank_url)
        self.page.evaluate("localStorage.clear(), sessionStorage.clear()")

    def settle(self):
        wait_until_drawn(self.page)

    def box(self, key):
        return self.page.locator(f'[id="{key}"]')

    def slider(self, key):
        return self.page.locator(f'[data-field="{key}"]').get_by_role("slider")

    def type(self, key, text):
        self.box(key).fill(text)
        self.box(key).press("Enter")

    def grip(self, key):
        """Press a slider's thumb. It stays pressed until `page.mouse.up()`."""
        self.slider(key).scroll_into_view_if_needed()
        self.slide(key, float(self.slider(key).input_value()))
        self.page.mouse.down()

    def slide(self, key, value):
        slider, thumb_px = self.slider(key), 16
        frame = slider.bounding_box()
        low, high = (float(slider.get_attribute(end)) for end in ("min", "max"))
        x = frame["x"] + thumb_px / 2 + (frame["width"] - thumb_px) * (value - low) / (high - low)
        self.page.mouse.move(x, frame["y"] + frame["height"] / 2, steps=4)

    def go(self, page_name):
        self.page.get_by_role("link", name=page_name).click()
        expect(self.page.locator("body")).to_have_attribute("data-page", page_name.lower())

    def tab(self, title, chart_title):
        self.page.locator(".tabs").get_by_role("button", name=title).click()
        expect(self.page.locator("#view-0-card h2")).to_contain_text(chart_title)

    def click_point(self, name, x, y):
        self.page.mouse.click(*self._pixel_at(name, x, y))

    def hover_point(self, name, x, y):
        self.page.mouse.move(*self._pixel_at(name, x, y), steps=3)

    def _pixel_at(self, name, x, y):
        """Find a place in a chart's own units, once it has been redrawn."""
        self.settle()
        plot = self.page.locator(f"#{name} .nsewdrag").bounding_box()
        (left, right), (bottom, top) = self.ranges(name)
        across, down = (x - left) / (right - left), (top - y) / (top - bottom)
        return plot["x"] + plot["width"] * across, plot["y"] + plot["height"] * down

    def open_file(self, data, name="plan.json"):
        with self.page.expect_file_chooser() as chooser:
            self.page.get_by_role("button", name="Open", exact=True).click()
        chooser.value.set_files({"name": name, "mimeType": "application/json", "buffer": data})

    def choose_terrain(self, *files):
        """Take paths, or a name and its bytes, as far as the dialog that shows their reading."""
        if isinstance(files[-1], bytes):
            files = [{"name": files[0], "mimeType": "text/plain", "buffer": files[1]}]
        with self.page.expect_file_chooser() as chooser:
            self.page.click("#load-terrain")
        chooser.value.set_files(list(files))

    def load_terrain(self, *files):
        self.choose_terrain(*files)
        self.page.click("#import-accept")

    def download(self, selector):
        with self.page.expect_download() as download:
            self.page.click(selector)
        return download.value.suggested_filename, download.value.path().read_bytes()

    def shows(self, *texts):
        for text in texts:
            expect(self.verdict).to_contain_text(text)

    def chart(self, name, expression):
        return self.page.locator(f"#{name} .js-plotly-plot").evaluate(f"plot => {expression}")

    def ranges(self, name):
        return self.chart(name, "[plot.layout.xaxis.range, plot.layout.yaxis.range]")

    def _on_console(self, message):
        if message.type == "error":
            self.console_errors.append(message.text)

    def _on_request(self, request):
        url = urlsplit(request.url)
        if url.scheme not in ("data", "blob") and url.netloc != self._host:
            self.outside_requests.append(request.url)
