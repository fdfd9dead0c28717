"""The Plan page's tabs for a flight log: its pointing errors, and its replay."""

from collections.abc import Callable
from functools import partial

from backhaul_core.analysis.flight_log.measurement import Jitter
from backhaul_core.analysis.flight_log.overview import overview
from backhaul_core.analysis.flight_log.stretch import Stretch, steadiest_stretch
from backhaul_core.errors import ScenarioError
from backhaul_core.physics.attitude import Attitude
from backhaul_core.readers.logs.log_file import LOG_TOO_LARGE, MAX_LOG_BYTES
from backhaul_core.reporting import jitter_wording
from backhaul_core.scenario.measured import TRACKING_BANDWIDTH
from backhaul_core.scenario.parameter import Parameter
from callbacks.context import Context, Tabs
from callbacks.log_actions import FROM, LOST_LOG, TO, stretch_of, stretch_parameters
from callbacks.outcome import sentence
from callbacks.storage.flight_logs import stored_log
from layouts.controls import field_properties
from layouts.figures import flight_log as charts
from layouts.reply import LoadedLog, LogState
from layouts.views import Card, View


def log_tabs(context: Context) -> Tabs:
    """Return the tabs. There is a replay only once there is a log."""
    tabs = {"log": ("Flight log", partial(_view, _errors))}
    if context.workspace.log.name:
        tabs["replay"] = "Replay", partial(_view, _replay)
    return tabs


def _view(show: Callable[[Jitter], tuple[list[Card], list[str]]], context: Context) -> View:
    choice = context.workspace.log
    state: LogState = {"maxBytes": MAX_LOG_BYTES, "tooLarge": LOG_TOO_LARGE, "problem": ""}
    if (log := stored_log(context.store, choice.name)) is None:
        return View([], state={"log": state | {"problem": LOST_LOG * bool(choice.name)}})
    stretch = stretch_of(log, choice)
    ends = stretch_parameters(log)
    state["loaded"] = _controls(log, stretch, ends)
    sliders = {FROM: (ends[FROM], stretch.from_s), TO: (ends[TO], stretch.to_s)}
    try:
        jitter = Jitter.of(context.scenario, log, stretch)
    except ScenarioError as error:
        state["problem"] = f"Cannot measure: {sentence(error)}"
        return View([_attitude_card(log, stretch)], state={"log": state}, sliders=sliders)
    cards, lines = show(jitter)
    state["result"] = {
        "table": jitter_wording.antenna_table(jitter) if show is _errors else [],
        "lines": lines,
        "cautions": jitter.cautions,
        "limits": jitter_wording.limits(jitter),
        "canUse": jitter.scenario is not None,
        "isInUse": jitter.scenario == context.scenario,
    }
    return View(cards, state={"log": state}, sliders=sliders)


def _controls(log: Attitude, stretch: Stretch, ends: dict[str, Parameter]) -> LoadedLog:
    steadiest = steadiest_stretch(log)
    return {
        "name": log.name[:1].upper() + log.name[1:] if log.is_made_up else log.name,
        "summary": jitter_wording.log_summary(log),
        "ends": [field_properties(key, parameter) for key, parameter in ends.items()],
        "stretchNote": jitter_wording.stretch_note(log, stretch),
        "offersSteadiest": steadiest not in (None, stretch),
        "bandwidth": field_properties(TRACKING_BANDWIDTH),
    }


def _attitude_card(log: Attitude, stretch: Stretch) -> Card:
    shown = overview(log)
    legend = charts.ROLL, charts.PITCH, charts.YAW, charts.STRETCH
    chart = charts.attitude_chart(shown, log.duration_s, stretch)
    return Card(
        "attitude", "Attitude", chart, legend + (charts.ON_GROUND,) * bool(shown.on_ground_s)
    )


def _errors(jitter: Jitter) -> tuple[list[Card], list[str]]:
    hops = map(charts.hop_stroke, jitter.design.path.hop_names)
    cards = [
        _attitude_card(jitter.log, jitter.stretch),
        Card(
            "jitter-round-orbit",
            "Jitter round the orbit",
            charts.jitter_chart(jitter.round_orbit),
            (*hops, *charts.JITTER.values()),
        ),
        Card(
            "error-tails",
            "Error tails",
            charts.tails_chart(jitter.tails, jitter.residual.time_s.size),
            (*charts.MEASURED.values(), charts.GAUSSIAN),
        ),
    ]
    return cards, [jitter_wording.verdict_line(jitter), jitter_wording.bandwidth_line(jitter)]


def _replay(jitter: Jitter) -> tuple[list[Card], list[str]]:
    flown, design = jitter.replay, jitter.design
    lap = "the worst lap" if flown.laps > 1 else "a lap"
    cards = [
        Card(
            "replay-snr",
            f"SNR over {lap}",
            charts.snr_chart(flown, design.snr_threshold_db),
            (*map(charts.hop_stroke, design.path.hop_names), charts.THRESHOLD),
        ),
        Card(
            "replay-rate",
            f"Rate over {lap}",
            charts.rate_chart(flown),
            (charts.RATE, charts.DROP_OUT),
        ),
    ]
    return cards, jitter_wording.replay_lines(jitter)
