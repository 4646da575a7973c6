"""Uses the explorer's page in headless Chromium, and checks its numbers against `episweep run`."""
import contextlib
import re

import matplotlib.image
import numpy as np
import pytest
from browser import chromium, explorer
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select, WebDriverWait

SEIRS = '''title = "Two ways to infect"
[model]
infected = ["E", "I"]
equations = """
S -> E : beta * S * (I + early * E)
E -> I : kappa * E
I -> R : gamma * I
R -> S : omega * R
"""
[parameters]
beta = 0.6   # contacts
gamma = 0.2
early = 0.25
kappa = 0.5  # one over the latent period
omega = "gamma / 10"
[initial]
S = "1 - I"
I = 0.001
[sweep]
beta = { from = 0.1, to = 1, count = 10 }
gamma = { from = 0.1, to = 0.4, count = 7 }
[solve]
until = 60
rtol = 1e-9
[outputs]
left = "final(S)"
reach = { value = "1 - left", label = "share reached" }
'''


class Page:
    def __init__(self, browser, folder):
        self.browser, self.downloads = browser, folder / "downloads"

    def wait(self, condition):
        return WebDriverWait(self.browser, 30, 0.02).until(lambda _: condition())

    def settle(self):
        self.wait(lambda: not self.all("[aria-busy=true]"))

    def all(self, selector):
        return self.browser.find_elements(By.CSS_SELECTOR, selector)

    def __getitem__(self, name):
        return self.browser.find_element(By.ID, name)

    def press(self, name, *keys):
        self[name].send_keys(*keys)
        self.settle()

    def type(self, name, text):
        self.press(name, Keys.CONTROL, "a", Keys.NULL, str(text), Keys.TAB)

    def choose(self, name, text):
        Select(self[name]).select_by_visible_text(text)
        self.settle()

    def value(self, name):
        return float(self[name].get_property("value"))

    def numbers(self, selector):
        """Unrounded."""
        return [float(each.get_attribute("value")) for each in self.all(f"{selector} data")]

    def mouse(self, *places):
        """Actions that have reached each place on the map in turn, pressed from the first on."""
        actions = ActionChains(self.browser, duration=0)
        for index, (across, up) in enumerate(places):
            x, y = self.browser.execute_script("""
                const { chartArea: area, canvas } = Chart.getChart('map-canvas');
                const { x, y } = canvas.getBoundingClientRect();
                return [x + area.left + arguments[0] * area.width,
                        y + area.bottom - arguments[1] * area.height];""", across, up)
            actions.w3c_actions.pointer_action.move_to_location(round(x), round(y))
            if index == 0 and len(places) > 1:
                actions.click_and_hold()
        return actions

    def readout(self):
        return [line.split(" = ")[1] for line in self["readout"].text.splitlines()]

    def download(self, button, name):
        self[button].click()
        self.wait(lambda: (self.downloads / name).exists()
                  and not list(self.downloads.glob("*.crdownload")))
        return self.downloads / name


@pytest.fixture(scope="session")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture
def explore(browser, episweep):
    with contextlib.ExitStack() as servers:
        def start(*arguments):
            page = Page(browser, episweep.folder)
            browser.execute_cdp_cmd("Browser.setDownloadBehavior",
                                    {"behavior": "allow", "downloadPath": str(page.downloads)})
            browser.get(servers.enter_context(explorer(episweep.path, episweep.folder, *arguments)))
            page.settle()
            return page

        yield start
        browser.get("about:blank")
    assert [entry for entry in browser.get_log("browser") if entry["source"] != "network"] == []


def settings(**values):
    return [word for key, value in values.items() for word in ("--set", f"{key}={value}")]


def test_a_slider_moves_every_number(explore, episweep):
    page = explore(episweep.write(SEIRS))
    page.press("slider-kappa", Keys.PAGE_DOWN, Keys.PAGE_DOWN)
    page.type("value-gamma", 0.3)
    assert (page.value("value-kappa"), page.value("value-omega")) == (0.3, 0.03)

    more = "".join(f'end_{name} = "final({name})"\n' for name in "SEIR") + 'curve = "series(I)"'
    truth = episweep.run(SEIRS + more, *settings(beta=0.6, gamma=0.3, kappa=0.3))
    assert page.numbers("#finals") == pytest.approx([truth[f"end_{name}"] for name in "SEIR"])
    assert page.numbers("#outputs") == pytest.approx([truth["left"], truth["reach"]])
    drawn = page.browser.execute_script(
        "return Chart.getChart('curves-canvas').data.datasets[2].data.map(({x, y}) => [x, y])")
    assert np.interp(truth["time"], *np.transpose(drawn)) == pytest.approx(
        truth["curve"], abs=0.002 * truth["curve"].max())

    assert page.numbers("#reproduction") == pytest.approx([2.5, 0.6 * 0.25 / 0.3, 0.6 / 0.3])
    assert [each.text for each in page.all("#equilibria .verdict")] == ["unstable", "stable"]
    assert page.numbers("#equilibria tr:last-child")[:4] == pytest.approx([0.4, 0.05, 0.05, 0.5])
    assert [each.text for each in page.all("#diagram .infected")] == ["E", "I"]
    assert "kappa·E" in page["diagram"].text

    saved = page.download("save-study", "study.toml").read_text()
    assert saved == SEIRS.replace("kappa = 0.5", "kappa = 0.3").replace("a = 0.2\n", "a = 0.3\n")


def test_zoom_sweeps_anew_and_a_cell_gives_its_epidemic(explore, episweep):
    page = explore(episweep.write(SEIRS))
    assert page["map-size"].text == "256 × 256"
    page.choose("cells", "64 cells")
    page.choose("output", "share reached")
    page.type("value-early", 0.5)
    page.mouse((0.25, 0.5), (0.5, 0.9)).release().perform()
    page.settle()
    ends = [page.value(name) for name in ("x-from", "x-to", "y-from", "y-to")]
    assert ends == pytest.approx([0.325, 0.55, 0.25, 0.37], abs=0.01)

    truth = episweep.run(SEIRS, *settings(**{
        "early": 0.5, "sweep.beta": "{{from={}, to={}, count=64}}".format(*ends[:2]),
        "sweep.gamma": "{{from={}, to={}, count=64}}".format(*ends[2:])}))
    saved = episweep.read(page.download("save-result", "study.h5"))
    for name in ("beta", "gamma", "reach"):
        np.testing.assert_array_equal(saved[name], truth[name])

    page.mouse((50.5 / 64, 10.5 / 64)).click().perform()
    page.settle()
    cell = [truth["reach"][50, 10], truth["beta"][50], truth["gamma"][10]]
    assert list(map(float, page.readout())) == pytest.approx(cell, rel=1e-4)
    assert page.numbers("#finals")[0] == pytest.approx(truth["left"][50, 10])

    page.press("map-canvas", Keys.LEFT, Keys.UP, Keys.UP, Keys.ENTER)
    assert page.numbers("#finals")[0] == pytest.approx(truth["left"][49, 12])
    page.press("map-canvas", "0")
    assert page.value("x-to") == 1

    # Most are reached at high beta and low gamma: the bottom right is yellow, the top left purple.
    picture = matplotlib.image.imread(page.download("save-map", "study-map.png"))
    assert picture.shape[:2] == (1040, 1440)
    assert picture[880, 1200, 1] > 0.8 and picture[130, 160, 1] < 0.1
    assert page.download("save-curves", "study-curves.png").read_bytes().startswith(b"\x89PNG")


def test_a_stability_map_has_the_threshold(explore, episweep):
    page = explore(episweep.write(SEIRS))
    page.choose("cells", "64 cells")
    page.choose("output", "stability of free")
    for place, verdict in (((0.02, 0.9), "stable"), ((0.9, 0.1), "unstable")):
        page.mouse(place).perform()
        label, beta, gamma = page.readout()
        assert label == verdict
        assert (float(beta) * (0.25 / 0.5 + 1 / float(gamma)) < 1) == (verdict == "stable")


def test_a_result_is_sliced_along_its_other_axes(explore, episweep):
    truth = episweep.run(SEIRS + '[scenarios]\nnone = {}\nmasks = { early = 0 }\n',
                         "--set", "sweep.kappa=[0.2, 0.3, 0.9]", "--set", "outputs.ill=series(I)")
    page = explore("result.h5")
    assert page["map-size"].text == "10 × 7"
    page.choose("held-scenario", "masks")
    page.press("held-kappa", Keys.END)
    page.type("value-omega", 1)  # which the stored cells know nothing of
    page.mouse((7.5 / 10, 1.5 / 7)).click().perform()
    page.wait(lambda: page.value("value-kappa") == 0.9)
    page.settle()
    assert float(page.readout()[0]) == pytest.approx(truth["left"][1, 7, 1, 2], rel=1e-5)
    assert page.numbers("#finals")[0] == pytest.approx(truth["left"][1, 7, 1, 2])

    page.choose("x", "kappa")
    page.mouse((0.5, 0.99)).perform()
    assert list(map(float, page.readout())) == pytest.approx(
        [truth["left"][1, 0, 6, 1], 0.3, 0.4], rel=1e-5)
    page.choose("output", "ill")
    page.choose("x", "time")
    page.mouse((100.5 / 201, 0.01)).perform()
    assert float(page.readout()[0]) == pytest.approx(truth["ill"][1, 0, 0, 2, 100], rel=1e-5)
    assert page.all("#map .note")[0].text == ""
    saved = page.download("save-result", "result.h5")
    assert saved.read_bytes() == (episweep.folder / "result.h5").read_bytes()


def test_a_fault_is_shown_at_its_line_and_can_be_mended(explore, episweep):
    page = explore(episweep.write(SEIRS.replace("kappa * E", "kapa * E")))
    assert re.match(r"Line 6\s*error: .*`kapa`.*\n.*`kappa`", page["messages"].text)
    page.all("#messages button")[0].click()
    page.browser.switch_to.active_element.send_keys(Keys.RIGHT * 2, "p")
    page.settle()
    assert page["messages"].text == ""
    assert page.numbers("#r0") == pytest.approx([3.3])

    page.choose("studies", "pest-two-efficacy")
    assert page.numbers("#r0") == pytest.approx([0.0007 * 500 / (0.03 + 0.05)])


def test_an_opened_study_stays_text_and_may_lack_infection(explore, episweep):
    markup = "<img src=x onerror=alert(1)>"
    episweep.write(f'''title = "{markup}"
[model]
equations = "dx/dt = -k * x"
[parameters]
k = 0.5
[initial]
x = 1
[solve]
until = 2
[outputs]
end = {{ value = "final(x)", label = "{markup}", units = "{markup}" }}
''', "decay.toml")
    page = explore("sir")
    page["file"].send_keys(str(episweep.folder / "decay.toml"))
    page.wait(lambda: page["title"].text == markup)
    page.settle()
    page.mouse((0.5, 0.5)).perform()
    assert markup in page["outputs"].text and markup in page["readout"].text
    assert len(page.all("img")) == 1  # the logo
    assert page.numbers("#finals") == pytest.approx([np.exp(-1)], rel=1e-5)
    assert "infected" in page["reproduction"].text


def test_sliders_start_from_a_fit(explore, episweep):
    episweep.write("t,y\n" + "".join(f"{t},{8 * 0.5 ** t}\n" for t in range(6)), "halves.csv")
    page = explore(episweep.write('''[model]
time = "discrete"
equations = "next(x) = k * x"
[parameters]
k = 0.9
[initial]
x = 8
[solve]
until = 5
[fit]
data = "halves.csv"
time = "t"
observe = { y = "x" }
free = { k = [0, 1] }
[outputs]
end = "final(x)"
'''))
    assert page.value("value-k") == 0.5
    assert page.numbers("#finals") == pytest.approx([0.25], rel=1e-5)
    assert "y (data)" in page["finals"].text
