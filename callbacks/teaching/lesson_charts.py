"""The charts that a lesson or a figure of the paper may name. All come from the other pages."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from backhaul_core.analysis.exploration import Exploration, explore
from backhaul_core.analysis.flight_log.measurement import outage_by_bandwidth, without_tracking
from backhaul_core.analysis.flight_log.sample import sample_flight
from backhaul_core.analysis.flight_log.stretch import chosen_stretch
from backhaul_core.analysis.studies import parametric
from backhaul_core.analysis.studies.comparison import compare
from backhaul_core.analysis.studies.parametric import Axis
from backhaul_core.analysis.studies.spectrum import attenuation_spectrum
from backhaul_core.analysis.studies.variables import sweep_variables
from backhaul_core.pointing.method import Method
from backhaul_core.scenario import PARAMETERS
from backhaul_core.scenario.parameter import Slider
from callbacks.teaching.lesson_facts import best_arrays
from callbacks.teaching.panel_csv import panel_axes
from layouts import theme
from layouts.explore import BUILDERS, CHARTS
from layouts.figures import flight_log, gases, grids, methods, parametric_curves, pattern
from layouts.figures.axes import choose_axes
from layouts.figures.sweep import sweep_chart
from layouts.teaching.lessons import DISH, LESSONS
from layouts.teaching.paper_figures import Panel
from layouts.views import Card

BEAM_REACH_DEG = 20  # fixed, so that the beam is seen to narrow
SMALL_DISH = replace(PARAMETERS[DISH], slider=Slider(0.01, 0.12, 0.005))


def lesson_card(name: str, view: Exploration) -> Card:
    """Return a chart of a lesson's scenario."""
    if name in CHARTS:
        return _of_explore(name, CHARTS[name].title, view)
    return _OTHERS[name](view)


def panel_card(panel: Panel) -> Card:
    """Return one chart of a figure of the paper."""
    scenario, axes, is_outage = panel.scenario, panel_axes(panel), panel.quantity == "outage"
    if not axes:
        return _of_explore(f"{panel.quantity}-vs-{panel.against}", panel.title, explore(scenario))
    if len(axes) == 1:
        members = parametric.curves_by_value(scenario, axes[0], panel.against == "length")
        both = parametric_curves.charts(
            scenario, axes[0].variable, members, panel.against == "length"
        )
        legend = (theme.READY, theme.NOT_READY)
        return Card(f"{panel.quantity}-family", panel.title, both[not is_outage], legend)
    cells = parametric.table(scenario, *axes)
    if is_outage:
        chart = grids.outage_map(scenario, axes[0], axes[1], cells, numbered="feasible")
        return Card("outage-over-arrays", panel.title, chart)
    return Card(
        "capacity-table", panel.title, grids.capacity_table(scenario, axes[0], axes[1], cells)
    )


def _of_explore(name: str, title: str, view: Exploration) -> Card:
    chart = BUILDERS[name](view, None, choose_axes([view]))
    drawn = {trace.get("name") for trace in chart["data"]}
    return Card(
        name, title, chart, tuple(each for each in CHARTS[name].legend if each.title in drawn)
    )


def _sweep(name: str, variable: str, values: Sequence[float]) -> Callable[[Exploration], Card]:
    def card(view: Exploration) -> Card:
        varied = Axis(sweep_variables(view.scenario)[variable], [*values])
        chart = sweep_chart(
            view.scenario, varied, parametric.parametric_sweep(view.scenario, varied)
        )
        return Card(f"{name}-sweep", f"Worst outage against {name}", chart)

    return card


def _size_sweep(view: Exploration) -> Card:
    if view.scenario.uplink.rx.type != "dish":
        return _sweep("elements", "uav.nx", [*range(1, 16), *range(16, 41, 2)])(view)
    diameters_m = [step / 400 for step in range(4, 49)]
    return replace(
        _sweep("dish diameter", "uav.diameter_m", diameters_m)(view), name="elements-sweep"
    )


def _tracker_sweep(view: Exploration) -> Card:
    log = sample_flight()
    outages = outage_by_bandwidth(without_tracking(view.scenario), log, chosen_stretch(log))
    chart = flight_log.tracker_chart(view.scenario, outages)
    return Card("tracker-sweep", "Worst outage against tracker, on a made-up flight", chart)


def _beam(view: Exploration) -> Card:
    chart = pattern.cuts(view.scenario.beam("uplink.rx"), sides="x", reach_deg=BEAM_REACH_DEG)
    return Card("pattern-cuts", "Antenna pattern: thick within 3 σ of jitter", chart)


def _arrays(view: Exploration) -> Card:
    fewest, most = view.scenario.search.uav_elements
    # Every third count keeps up with the slider. The best and the present ones are added.
    arrays = (
        best_arrays(LESSONS["shake"].scenario),
        view.scenario.beam("uplink.rx").pattern.aperture,
    )
    nx, ny = (
        sorted({*range(fewest, most + 1, 3), *counts}) for counts in zip(*arrays, strict=True)
    )
    title = "Worst outage, and bit/s/Hz where feasible"
    return panel_card(Panel(title, view.scenario, "outage", varied={"uav.ny": ny, "uav.nx": nx}))


def _by_method(view: Exploration) -> Card:
    runs = compare(view.scenario, Method(), None)
    chart = methods.overlays(view.scenario, runs)[0]
    legend = tuple(theme.METHODS[name] for name in runs)
    return Card("outage-by-method", "Closed forms against the exact method", chart, legend)


def _attenuation(view: Exploration) -> Card:
    chart = gases.attenuation_chart(view.scenario, attenuation_spectrum(view.scenario))
    chart["layout"]["xaxis"]["range"] = [0, 150]
    return Card(
        "gas-attenuation", "Attenuation against frequency", chart, gases.legend(view.scenario)
    )


_OTHERS: dict[str, Callable[[Exploration], Card]] = {
    "pattern-cuts": _beam,
    "tracker-sweep": _tracker_sweep,
    "elements-sweep": _size_sweep,
    "frequency-sweep": _sweep("frequency", "radio.frequency_ghz", range(10, 151, 2)),
    "outage-over-arrays": _arrays,
    "outage-by-method": _by_method,
    "gas-attenuation": _attenuation,
}
