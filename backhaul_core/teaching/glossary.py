"""The one glossary: what each symbol means, and how to read each chart."""

from backhaul_core.pointing.method import SETTINGS
from backhaul_core.scenario import PARAMETERS

PAPER = (
    "Dabiri, Hasna, Zorba and Khattab, “Enabling Long mmWave Aerial Backhaul Links via Fixed-Wing "
    "UAVs: Performance and Design”, arXiv:2203.08282."
)
_PARAMETER_SYMBOLS = {
    each.symbol: f"{each.label}. {each.help}"
    for each in reversed([*PARAMETERS.values(), *SETTINGS.values()])
    if each.symbol
}
_OTHER_SYMBOLS = {
    "N": "Elements on a side of an array.",
    "σ": "Pointing jitter: the standard deviation of the pointing error.",
    "θ_R1": "Orbit angle: where the UAV is on its circle. 0° is nearest the source.",
    "L_s": "Uplink length: from the source to the first UAV.",
    "L_d": "Downlink length: from the last UAV to the destination.",
    "Γ": "Signal-to-noise ratio (SNR).",
    "P_out": "Outage: the probability that the SNR is below the threshold.",
    "C_s": "The uplink's capacity, in bit/s/Hz.",
    "C_d": "The downlink's capacity, in bit/s/Hz.",
    "k": "Rain's loss at 1 mm/h, in dB/km. It depends on the frequency.",
    "α": "The power of the rain rate with which rain's loss grows.",
    "γ_o": "Attenuation by oxygen, in dB/km.",
    "γ_w": "Attenuation by water vapour, in dB/km.",
}
SYMBOLS = dict(
    sorted((_PARAMETER_SYMBOLS | _OTHER_SYMBOLS).items(), key=lambda item: item[0].lower())
)

TERMS = {
    "The paper": PAPER,
    "UAV": "An uncrewed aircraft. Here it has a fixed wing, and relays the link.",
    "Array": "A flat grid of small antennas, its elements, that together form one beam.",
    "Gain": "How much stronger the beam is than sending evenly all round, in dBi.",
    "dB": "A ratio on a logarithmic scale: 3 dB is twice the power, and 10 dB ten times.",
    "Beam width": "The angle over which the beam has at least half its peak power.",
    "Closed form": "A quick formula for outage. The paper has two: Sectors and Rayleigh.",
    "Source": "The site with the core network.",
    "Destination": "The site that is cut off.",
    "Hop": "One radio link: the uplink, a crosslink between two UAVs, or the downlink.",
    "Outage": "The share of time in which the signal is too weak to use.",
    "Capacity": "The most data that each hertz of bandwidth can carry, in bit/s/Hz.",
    "Feasible": "Outage stays under its target all round the orbit, and both sites see the UAVs.",
    "Margin": "The extra loss that the link could take and still meet the target.",
}

_CHARTS = {
    "outage-vs-angle": (
        "The heavy line must stay under the target. The band on top names the hop most at fault. "
        "The crosslink's line is that of one crosslink. With Monte-Carlo, ▼ is an upper bound "
        "where it saw no outage."
    ),
    "outage-vs-length": (
        "The UAV slides along the path. The orbit's span must lie within the accepted stretch."
    ),
    "side-view": (
        "Heights are stretched. Beams have each array's half-power width in x, and the UAV is "
        "drawn where the limiting hop is longest. A site cannot see into its shaded wedge."
    ),
    "capacity-vs-angle": (
        "The link carries what its weakest hop carries. The band on top names that hop."
    ),
    "capacity-vs-length": (
        "The best orbit is centred near where the hops cross. Yellow marks accepted outage."
    ),
    "feasible-region": (
        "Coloured designs are feasible; the rest miss the outage target or the line of sight."
    ),
    "outage-over-arrays": (
        "Blue cells meet the outage target and pink ones miss it. A feasible cell shows its mean "
        "capacity in bit/s/Hz. The frame marks the present arrays; all else stays as it is."
    ),
    "capacity-table": (
        "✔ is feasible. ✖ misses the outage target or the line of sight; hover to see which. At a "
        "dash the orbits would not fit between the sites. The frame marks the present design."
    ),
    "family": (
        "One end-to-end curve for each value; grey ones are not feasible. Against uplink length, "
        "the thick part is the stretch that the orbit sweeps."
    ),
    "reach": (
        "The longest feasible distance, with the orbits placed as well as the search limits and "
        "locks allow. At its reach a design has no margin left, and may carry little."
    ),
    "in-wind": (
        "The pointing errors are multiplied by the factor, as rising wind would; the design "
        "stays. Yellow is where the present design meets the outage target."
    ),
    "by-method": (
        "End-to-end results by each method. The band is Monte-Carlo's 95% interval; a triangle is "
        "its upper bound where it saw no outage. Run time is for the hops' distributions, with "
        "nothing cached."
    ),
    "snr": (
        "How likely each SNR is where the hop is longest. The stems are the Dirac weights of "
        "Theorem 1, added up within each bin. Few sectors a lobe show them singly."
    ),
    "pattern-3d": ("Height and colour are gain. The rings are 1, 2 and 3 σ of the pointing error."),
    "pattern-footprint": (
        "The antenna points inside the three ellipses 39%, 86% and 99% of the time. Where they "
        "reach a dark null, the link fades."
    ),
    "pattern-cuts": (
        "Gain along each axis. A line is thick where the error lies within 3 σ of its bias."
    ),
    "profile": (
        "The Earth's bulge is added to every height, so that rays are straight. Rays go to both "
        "ends of each orbit, with 0.6 of their first Fresnel zone shaded. That is often thinner "
        "than the line."
    ),
    "obstacle": (
        "The ground under the tightest ray, with the UAV at the least height that this obstacle "
        "allows. The shaded band, 0.6 of the first Fresnel zone, just touches it. The Earth's "
        "bulge is added to the heights."
    ),
    "map": (
        "North is up, and the light comes from the north-west. Green is low, white is high, and "
        "pink is ground that the grid does not hold."
    ),
    "outage-in-rain": (
        "The same rain falls on every part of the link below the rain height. Yellow is the rain "
        "that the design survives. Drizzle is under 1 mm/h, and heavy rain over 8."
    ),
    "gas-attenuation": (
        "Loss in each km of air, by the gas model that is chosen under Weather. The paper's "
        "oxygen formula is rough from 57 to 63 GHz, and jumps at 63 GHz."
    ),
    "sweep": (
        "Each point is the whole design with one value changed. It must stay under the target. "
        "The upright line is the present value."
    ),
    "player": (
        "Seen from above. The hop that carries less is drawn thick: it limits the link at this "
        "moment."
    ),
}


def how_to_read(chart: str) -> str:
    """Return a chart's help. `outage-family` and `capacity-family` share that of `family`."""
    return _CHARTS.get(chart) or _CHARTS[chart.partition("-")[2]]
