"""What the command line prints without `--json`."""

from backhaul_core.analysis.evaluation import Evaluation, evaluate
from backhaul_core.analysis.outage_text import format_target
from backhaul_core.pointing.method import EXACT, METHOD_TITLES
from backhaul_core.reporting import design_wording, site_wording, wording
from backhaul_core.scenario import Scenario
from backhaul_core.search.optimum import Optimum


def evaluation_report(result: Evaluation, scenario: Scenario) -> str:
    """Return the verdict, its figures and the link budgets."""
    rate = wording.format_rate(result.mean_rate_mbit_s)
    target = format_target(scenario.radio.outage_target)
    figures = {
        "Mean capacity": f"{result.mean_capacity:.2f} bit/s/Hz, {rate} Mbit/s",
        "Without buffers": f"{result.unbuffered_capacity:.2f} bit/s/Hz",
        "Worst outage": f"{wording.format_worst_outage(result, scenario)} (target {target})",
        "Link margin": f"{result.margin_db:.1f} dB",
    }
    if result.method != EXACT:
        figures["Method"] = METHOD_TITLES[result.method]
    return _paragraphs(
        ["Feasible" if result.feasible else "Not feasible", *wording.explanation(result, scenario)],
        [*(f"{label:<18}{value}" for label, value in figures.items()), *wording.intervals(result)],
        _aligned(wording.budget_table(result, scenario), left_columns=2),
        _aligned(site_wording.flight_table(result, scenario), left_columns=2),
        _footnotes(result, scenario),
    )


def optimum_report(optimum: Optimum, present: Scenario) -> str:
    """Return the design that a search found beside the present one."""
    now = evaluate(present)
    table = [["", "Current", "Best" if optimum.result.feasible else "Closest", ""]]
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
        wording.explanation(optimum.result, optimum.scenario),
        _footnotes(optimum.result, present),
    )


def _footnotes(result: Evaluation, scenario: Scenario) -> list[str]:
    return [
        *(f"Caution: {caution}" for caution in result.cautions),
        site_wording.conditions(scenario),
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
    return "\n\n".join("\n".join(lines) for lines in paragraphs)
