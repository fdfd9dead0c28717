"""Charts under a moving hand."""

import pytest
from playwright.sync_api import expect

from layouts.explore import CHARTS

CALLBACKS = "**/_dash-update-component*"
COUNT_WHOLE_REDRAWS = """() => {
  const react = Plotly.react;
  window.wholeRedraws = 0;
  Plotly.react = (...given) => (wholeRedraws++, react(...given));
}"""
# What is painted, in order, without the ids that Plotly draws by lot.
PICTURE = """[...plot.querySelectorAll('.main-svg :is(path, text, image, rect)')]
  .filter(part => !part.closest('defs, .draglayer'))
  .map(part => [part.getBoundingClientRect().toJSON(), part.getAttribute('d'), part.textContent,
    part.getAttribute('href') ?? part.getAttribute('xlink:href'),
    ...['fill', 'stroke', 'strokeWidth', 'strokeDasharray', 'fillOpacity', 'strokeOpacity']
      .map(name => getComputedStyle(part)[name].replace(/url.*/, ''))])"""


@pytest.mark.parametrize(
    "edits",
    [
        [("path.uav_height_km", "2.9"), ("radio.frequency_ghz", "71")],
        # Bands, the accepted interval and the map's labels come and go.
        [("path.orbit_centre_km", "15"), ("uplink.rx.nx", "18"), ("uplink.rx.nx", "13")],
    ],
)
def test_a_quick_redraw_gives_the_picture_of_a_fresh_page(visit, edits):
    user, fresh = visit(), visit()
    user.page.evaluate(COUNT_WHOLE_REDRAWS)
    for key, text in edits:
        user.type(key, text)
        user.settle()
        fresh.page.goto(user.page.url)
        fresh.settle()
        for name in CHARTS:
            assert user.chart(name, PICTURE) == fresh.chart(name, PICTURE), (key, name)
    assert user.page.evaluate("wholeRedraws") < len(CHARTS) * len(edits) * 2 / 3


def test_hover_reads_the_new_values_after_a_quick_redraw(explorer):
    explorer.type("path.uav_height_km", "2")
    explorer.shows("7.8e-4")
    chart = explorer.page.locator("#outage-vs-angle")
    worst = explorer.chart("outage-vs-angle", "(y => y.indexOf(Math.max(...y)))(plot.data[2].y)")
    explorer.chart("outage-vs-angle", f"Plotly.Fx.hover(plot, {{xval: {worst}}})")
    expect(chart.locator(".hoverlayer")).to_contain_text("End to end : 7.8e-4")


def test_a_drag_over_a_slow_network_keeps_moving_and_ends_on_its_last_value(explorer):
    page, waiting, most_waiting, means = explorer.page, [], 0, set()
    page.route(CALLBACKS, lambda route: waiting.append(route))
    label = page.locator("#capacity-vs-angle .annotation")
    explorer.grip("path.orbit_centre_km")
    for step in range(1, 41):
        explorer.slide("path.orbit_centre_km", 12 - step / 20)
        most_waiting = max(most_waiting, len(waiting))
        if step % 8 == 0 and step < 40:  # one reply for every eight moves
            with page.expect_request(CALLBACKS):
                waiting.pop(0).continue_()
            means.add(label.text_content())
    page.mouse.up()
    for route in waiting:
        route.continue_()
    page.unroute_all()
    assert most_waiting == 1
    assert len(means) >= 4
    expect(explorer.box("path.orbit_centre_km")).to_have_value("10")
    explorer.shows("1.4e-3")
    expect(page.locator("#capacity-vs-angle")).to_contain_text("mean 6.85")
