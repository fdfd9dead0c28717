"""What the command line prints without `--json`."""

from collections.abc import Sequence

from backhaul_core.analysis.checks import CHECK_TITLES
from backhaul_core.analysis.evaluation import Evaluation, evaluate
from backhaul_core.analysis.flight_log.measurement import Jitter
from backhaul_core.analysis.outage_text import format_target
from backhaul_core.pointing.method import EXACT, METHOD_TITLES
from backhaul_core.reporting import (
    design_wording,
    jitter_wording,
    plan_wording,
    site_wording,
    wording,
)
from backhaul_core.reporting.hardware_wording import mode_table
from backhaul_core.reporting.verdict_wording import (
    TITLES,
    check_sentences,
    explanation,
    other_cautions,
    status,
)
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.parameter import format_number
from backhaul_core.search.goals import passes
from backhaul_core.search.offer import Offer
from backhaul_core.search.optimum import Optimum
from backhaul_core.search.planner import Plan

NO_FIX = "No single change makes this design ready. Try `backhaul plan`."


def evaluation_report(
    result: Evaluation, scenario: Scenario, fixes: list[Offer] | None = None
) -> str:
    """Return the verdict, any fixes that were asked for, its figures and the link budgets."""
    rate = wording.format_rate(result.mean_rate_mbit_s)
    target = format_target(scenario.radio.outage_target)
    rates = {
        "Mean capacity": f"{result.mean_capacity:.2f} bit/s/Hz, {rate} Mbit/s",
        "Lowest rate": f"{wording.format_min_rate(result)} Mbit/s",
        "Without buffers": f"{result.unbuffered_capacity:.2f} bit/s/Hz",
    }
    figures = (rates if result.feasible else {}) | {
        "Worst outage": f"{wording.format_worst_outage(result, scenario)} (target {target})",
        "Link margin": f"{result.margin_db:.1f} dB",
    }
    if result.method != EXACT:
        figures["Method"] = METHOD_TITLES[result.method]
    return _paragraphs(
        _verdict(result, scenario) + _cautions(result, scenario),
        [] if fixes is None or result.ready else _offers("Fixes", fixes) or [NO_FIX],
        [*(f"{label:<18}{value}" for label, value in figures.items()), *wording.intervals(result)],
        _aligned(wording.budget_table(result, scenario), left_columns=2),
        _aligned(mode_table(result), left_columns=1),
        _aligned(site_wording.flight_table(result, scenario), left_columns=2),
        _footnotes(scenario),
    )


def optimum_report(optimum: Optimum, present: Scenario) -> str:
    """Return the design that a search found beside the present one."""
    now = evaluate(present)
    table = [["", "Current", "Best" if passes(optimum.result.checks) else "Closest", ""]]
    for old, new in zip(
        design_wording.design_rows(present, now),
        design_wording.design_rows(optimum.scenario, optimum.result),
        strict=True,
    ):
        locks = [key.rpartition(".")[2] for key in old.keys if key in optimum.locked]
        which = "" if len(locks) == len(old.keys) else f"{''.join(locks)} "
        table.append([old.label, old.value, new.value, f"{which}locked" if locks else ""])
    return _paragraphs(
        [design_wording.headline(optimum, present, now), *design_wording.remarks(optimum)],
        _aligned(table, left_columns=1),
        explanation(optimum.result, optimum.scenario) + _cautions(optimum.result, optimum.scenario),
        _footnotes(optimum.scenario),
    )


def plan_report(plan: Plan) -> str:
    """Return what was asked for, the plan or what to ease, and the alternatives."""
    design, result = plan.scenario, plan.result
    inputs = [[name.capitalize(), line] for name, line in plan_wording.input_lines(design).items()]
    offers = [_offers(*group) for group in plan_wording.offer_groups(plan).items()]
    lead = [plan_wording.plan_headline(plan), *plan_wording.plan_remarks(plan)]
    if not result.ready:
        return _paragraphs(lead, _aligned(inputs, left_columns=2), *offers)
    rows = [
        ["Aircraft", str(design.path.relays)],
        ["Orbit diameter (km)", f"{design.path.orbit_diameter_km:g}"],
    ]
    rows += [[row.label, row.value] for row in design_wording.design_rows(design, result)]
    return _paragraphs(
        lead,
        _aligned(inputs, left_columns=2),
        _aligned(rows, left_columns=1),
        _verdict(result, design) + _cautions(result, design),
        _aligned(mode_table(result), left_columns=1),
        *offers,
        _footnotes(design),
    )


def jitter_report(jitter: Jitter) -> str:
    """Return the pointing errors that a log gives, the verdict with them, and the replay."""
    return _paragraphs(
        [jitter_wording.stretch_line(jitter), jitter_wording.residual_line(jitter)],
        _aligned(jitter_wording.antenna_table(jitter), left_columns=1),
        [jitter_wording.verdict_line(jitter), jitter_wording.bandwidth_line(jitter)],
        jitter_wording.replay_lines(jitter),
        [*(f"Caution: {caution}" for caution in jitter.cautions), jitter_wording.limits(jitter)],
    )


def _verdict(result: Evaluation, scenario: Scenario) -> list[str]:
    names = [
        name for name in check_sentences(result, scenario) if result.feasible or name != "rate"
    ]
    checks = [
        f"{lead}: {', '.join(titles)}."
        for lead, holds in (("Fails", False), ("Holds", True))
        if (titles := [CHECK_TITLES[name] for name in names if result.checks[name] == holds])
    ]
    return [TITLES[status(result.checks)], *explanation(result, scenario), *checks]


def _offers(title: str, offers: Sequence[Offer]) -> list[str]:
    """A fix is shown with the options that make it. The JSON has every offer's changes."""
    lines = []
    for offer in offers:
        options = [f"--set {key}={format_number(value)}" for key, value in offer.changes.items()]
        lines += [f"  {offer.text}", *[f"      {' '.join(options)}"] * (title == "Fixes")]
    return [f"{title}:", *lines] if lines else []


def _cautions(result: Evaluation, scenario: Scenario) -> list[str]:
    return [f"Caution: {caution}" for caution in other_cautions(result, scenario)]


def _footnotes(scenario: Scenario) -> list[str]:
    return [
        site_wording.conditions(scenario),
        *site_wording.credits(scenario),
        *jitter_wording.measured_note(scenario),
    ]


def _aligned(table: list[list[str]], left_columns: int) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return [
        "  ".join(
            cell.ljust(width) if index < left_columns else cell.rjust(width)
            for index, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in table
    ]


def _paragraphs(*paragraphs: list[str]) -> str:
    return "\n\n".join("\n".join(lines) for lines in paragraphs if lines)
