"""The Models page: the four methods side by side, and the physics under them."""

from dataclasses import replace

from backhaul_core.analysis.cautions import MIN_COMPARED_CAPACITY, differs_twofold
from backhaul_core.analysis.evaluation import Evaluation
from backhaul_core.analysis.outage_text import format_interval, format_outage
from backhaul_core.analysis.studies.comparison import MethodRun, compare
from backhaul_core.analysis.studies.distribution import snr_distribution
from backhaul_core.analysis.studies.spectrum import attenuation_spectrum
from backhaul_core.physics.gases import gas_db_per_km
from backhaul_core.pointing.hop import hop_radios
from backhaul_core.pointing.loss import MIN_OUTAGE
from backhaul_core.pointing.method import CLOSED_FORMS, EXACT, METHOD_TITLES, MONTE_CARLO
from backhaul_core.reporting import wording
from backhaul_core.reporting.hardware_wording import antenna_figures, antenna_kind, capacity_unit
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.editing import ANTENNA_NAMES
from backhaul_core.units import metres
from callbacks.context import Content, Context, Tabs, chosen_view
from layouts import theme
from layouts.figures import gases, methods, pattern
from layouts.views import Card, View


def content(context: Context) -> Content:
    """Return the open view."""
    return chosen_view(context, TABS)


def _methods(context: Context) -> View:
    scenario, settings = context.scenario, context.workspace.method
    runs = compare(scenario, settings, context.store.sampling(scenario, settings))
    truth = runs[EXACT].evaluation
    unit = capacity_unit(scenario)
    table = [["Method", "Worst outage", "Error", unit.label, "Error", "Run time"]]
    table += [_row(name, runs.get(name), truth, scenario) for name in METHOD_TITLES]
    closed = [name for name in CLOSED_FORMS if name in runs]
    far_off = [METHOD_TITLES[name] for name in closed if _differs_twofold(runs[name], truth)]
    warning = (
        f"{' and '.join(far_off)} {'is' if len(far_off) == 1 else 'are'} off by more than a factor "
        "of two here. The closed forms assume a circular beam, as wide as N_x makes it."
    )
    outage, capacity = methods.overlays(scenario, runs)
    legend = tuple(theme.METHODS[name] for name in runs)
    cards = [
        Card(f"{name}-by-method", f"{name.capitalize()} round the orbit", chart, legend)
        for name, chart in (("outage", outage), ("capacity", capacity))
    ]
    if far_off:
        return View(cards, warnings=[warning], table=table, shows_samples=True)
    finding = "Errors are against the exact method. " + (
        "Both closed forms are within a factor of two."
        if closed
        else "The paper's closed forms are for arrays only."
    )
    return View(cards, finding, table=table, shows_samples=True)


def _differs_twofold(run: MethodRun, truth: Evaluation) -> bool:
    result = run.evaluation
    return differs_twofold(result.worst_outage, truth.worst_outage, MIN_OUTAGE) or differs_twofold(
        result.mean_capacity, truth.mean_capacity, MIN_COMPARED_CAPACITY
    )


def _row(name: str, run: MethodRun | None, truth: Evaluation, scenario: Scenario) -> list[str]:
    if run is None:
        return [
            METHOD_TITLES[name],
            "not sampled yet" if name == MONTE_CARLO else "for arrays only",
            "",
            "",
            "",
            "",
        ]
    result, unit = run.evaluation, capacity_unit(scenario)
    finer = unit._replace(decimals=unit.decimals + 1)
    outage, capacity = (
        wording.format_worst_outage(result, scenario),
        finer.number(result.mean_capacity),
    )
    if result.worst_outage_interval is not None and not result.outage_is_bound:
        outage += f" ({format_interval(result.worst_outage_interval)})".replace("-", "\u2011")
    if result.mean_capacity_interval is not None:
        capacity += f" ± {finer.number(result.mean_capacity_interval[1] - result.mean_capacity)}"
    excess = (result.mean_capacity - truth.mean_capacity) * unit.scale
    errors = _outage_error(result, truth), f"{excess:+z.{finer.decimals}f}"
    outage_error, capacity_error = ("reference",) * 2 if name == EXACT else errors
    time = f"{run.seconds:.1f} s" if run.seconds >= 0.999 else f"{run.seconds * 1e3:.3g} ms"
    return [METHOD_TITLES[name], outage, outage_error, capacity, capacity_error, time]


def _outage_error(result: Evaluation, truth: Evaluation) -> str:
    if result.outage_is_bound:
        return "none seen"
    outage, exact = (max(each.worst_outage, MIN_OUTAGE) for each in (result, truth))
    if not differs_twofold(outage, exact, 0.0):
        return f"{outage / exact - 1:+z.1%}"
    factor = max(outage / exact, exact / outage)
    times = (
        f"{factor:.3g}" if factor < 999 else f"{factor:.0e}".replace("e+0", "e").replace("+", "")
    )
    over = "over " if min(outage, exact) == MIN_OUTAGE else ""
    flag = "" if result.method == MONTE_CARLO else "⚠ "
    return f"{flag}{over}{times}× too {'high' if outage > exact else 'low'}"


def _distributions(context: Context) -> View:
    scenario, cards = context.scenario, []
    threshold_db = scenario.snr_threshold_db
    for name, hop in context.evaluated(scenario, EXACT).evaluation.hops.items():
        radios, settings = dict(hop_radios(scenario))[name], context.workspace.method
        spread = snr_distribution(radios, hop.worst_aligned_snr_db, threshold_db, settings)
        title = f"{name.capitalize()}: outage {format_outage(hop.worst_outage)}"
        chart = methods.distribution_chart(name, spread, threshold_db)
        legend = replace(theme.HOPS[name], title="Exact", dash=()), theme.DIRAC
        cards.append(Card(f"{name}-snr", title, chart, legend[: 1 + spread.dirac_weight.any()]))
    return View(cards, "Each hop at its maximum length. SNR below the threshold is outage.")


def _pattern(context: Context) -> View:
    scenario = context.scenario
    names = {
        key: name for key, name in ANTENNA_NAMES.items() if key.startswith(scenario.path.hop_names)
    }
    chosen = context.options.choice("antenna", "Antenna", names, "uplink.rx")
    antenna = scenario.beam(chosen)
    title, draw = "Pattern in 3-D: drag to rotate", pattern.surface
    if not context.request.get("webgl", True):
        title, draw = "Pattern in 3-D: enlarge to rotate", pattern.wireframe
    cards = [
        Card("pattern-3d", title, draw(antenna)),
        Card("pattern-footprint", "Pointing error over the beam", pattern.footprint(antenna)),
        Card(
            "pattern-cuts", "Cuts through boresight", pattern.cuts(antenna), (*theme.CUTS.values(),)
        ),
    ]
    gain, beamwidth, size = antenna_figures(scenario, chosen)
    finding = (
        f"This {antenna_kind(scenario, chosen)} gives {gain} on boresight. "
        f"Its beamwidth is {beamwidth}, and its size {size}."
    )
    return View(cards, finding)


def _gases(context: Context) -> View:
    scenario = context.scenario
    frequency_ghz, height_km = scenario.radio.frequency_ghz, scenario.path.uav_height_km
    low, high = (
        float(gas_db_per_km(scenario.atmosphere, frequency_ghz, at_km, at_km))
        for at_km in (0.0, height_km)
    )
    card = Card(
        "gas-attenuation",
        "Gaseous attenuation against frequency: click to set it",
        gases.attenuation_chart(scenario, attenuation_spectrum(scenario)),
        gases.legend(scenario),
    )
    finding = (
        f"At {frequency_ghz:g} GHz, gaseous attenuation is {low:.3g} dB/km at sea level, and "
        f"{high:.2g} dB/km at the UAV's height of {metres(height_km)}."
    )
    return View([card], finding)


TABS: Tabs = {
    "methods": ("Methods", _methods),
    "snr": ("SNR distribution", _distributions),
    "pattern": ("Antenna pattern", _pattern),
    "gases": ("Gases", _gases),
}
