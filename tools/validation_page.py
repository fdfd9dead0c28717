"""Writes docs/validation.md: expected, computed and error."""

import json
from typing import Any

from backhaul_core import Scenario, evaluate
from backhaul_core.analysis.outage_text import format_outage
from callbacks.teaching.paper_claims import CLAIMS
from layouts.figures.base import subscripts_html
from layouts.teaching.paper_figures import PRINTED
from tools.dashboard import ROOT
from tools.markdown import table

PAGE = ROOT / "docs" / "validation.md"
CASES = ROOT / "tests" / "data" / "cases.json"
REFERENCE = """\
# Validation

`make docs` generates this page, and a test checks that it matches the code.

## Reference cases

The expected values in `tests/data/cases.json` come from an independent 2-D numerical integration on
a dense grid. The test tolerances are 5% in outage (15% for `sectors` and `rayleigh`), 0.01 bit/s/Hz
in capacity, 0.03 dB in SNR and 1 m in minimum altitude. The last column gives the largest error in
any hop's aligned SNR, and whether the verdict and the limiting hop agree with those expected."""
PAPER = """\
## What the paper quotes

Our results use the `exact` method and the default UAV height of 3 km. Capacities are in bit/s/Hz,
and N is a UAV array's N<sub>x</sub>. The paper's text sets N<sub>y</sub> = 18, but square arrays
match its capacities better, so the table shows both. With two relays, the distance is 25 km,
L<sub>sc</sub> is 12 km, and L<sub>uu</sub> is 6 km unless stated. The UAV arrays that face the
ground then have N = 12, which is our assumption.

The paper gives no noise power or SNR threshold. Ours were fitted to the rows marked †, with square
arrays, so those rows do not validate the model. Disagreements are in bold."""


def validation_page() -> str:
    """Return the page."""
    cases = json.loads(CASES.read_text(encoding="utf-8"))
    header = ["Case", "Method", "Worst outage, expected", "Computed", "Error"]
    header += ["Capacity, expected", "Computed", "Error", "SNR and verdict"]
    claims = [
        [
            PRINTED.get(each.label, each.label),
            subscripts_html(each.subject),
            each.paper,
            *each.compute(True),
            *each.compute(False),
        ]
        for each in CLAIMS
    ]
    titles = [
        "Where",
        "Result",
        "The paper",
        "Square arrays",
        "Error",
        "N<sub>y</sub> = 18",
        "Error",
    ]
    parts = [REFERENCE, table(header, list(map(_case_row, cases))), PAPER, table(titles, claims)]
    return "\n\n".join(parts) + "\n"


def _case_row(case: dict[str, Any]) -> list[str]:
    expected = case["expected"]
    outage, capacity = (
        format_outage(expected["worst_outage"], 3),
        f"{expected['mean_capacity']:.3f}",
    )
    named = [case["name"], f"`{case['method']}`"]
    result = evaluate(Scenario(**case["scenario"]), case["method"])
    snr_error_db = max(
        abs(result.hops[name].worst_aligned_snr_db - hop["worst_aligned_snr_db"])
        for name, hop in expected["hops"].items()
    )
    same = (result.feasible, result.limiting_hop) == (
        expected["feasible"],
        expected["limiting_hop"],
    )
    return [
        *named,
        outage,
        format_outage(result.worst_outage, 3),
        f"{result.worst_outage / expected['worst_outage'] - 1:+z.1%}",
        capacity,
        f"{result.mean_capacity:.3f}",
        f"{result.mean_capacity - expected['mean_capacity']:+z.3f}",
        f"{snr_error_db:.3f} dB, {'agree' if same else '**differ**'}",
    ]


if __name__ == "__main__":
    PAGE.write_text(validation_page(), encoding="utf-8")
