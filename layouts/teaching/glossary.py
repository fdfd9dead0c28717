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
    "N": "Elements along one side of an array.",
    "σ": "Pointing jitter: the standard deviation of the pointing error.",
    "θ_R1": "Orbit angle: where the UAV is on its circle. 0° is nearest the source.",
    "L_s": "Uplink length: from the source to the first UAV.",
    "L_d": "Downlink length: from the last UAV to the destination.",
    "Γ": "Signal-to-noise ratio (SNR).",
    "P_out": "Outage: the probability that the SNR is below the threshold.",
    "C_s": "The uplink's capacity, in bit/s/Hz.",
    "C_d": "The downlink's capacity, in bit/s/Hz.",
    "k": "Rain attenuation at 1 mm/h, in dB/km (ITU-R P.838). It depends on frequency.",
    "α": "The exponent of the rain rate in rain attenuation, k·R^α.",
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
    "Gain": "How much stronger the beam is than an isotropic antenna's, in dBi.",
    "dB": "A ratio on a logarithmic scale: 3 dB is twice the power, and 10 dB ten times.",
    "AMSL": "Above mean sea level.",
    "Jitter": "The random part of the pointing error. The bias is its mean.",
    "Tracker": "Keeps an antenna pointed. It cancels rotation that is slower than its bandwidth.",
    "Attitude": "The aircraft's roll, pitch and yaw.",
    "Drop-out": "An unbroken time for which the SNR is below the threshold.",
    "Aligned SNR": "The signal-to-noise ratio with both antennas exactly on boresight.",
    "Beamwidth": "The angle over which the beam has at least half its peak power.",
    "Closed form": "An analytical approximation. The paper has two: Sectors and Rayleigh.",
    "Source": "The site with the core network.",
    "Destination": "The site that is cut off.",
    "Hop": "One radio link: the uplink, a crosslink between two UAVs, or the downlink.",
    "Outage": "The fraction of time for which the SNR is below the threshold.",
    "Capacity": "The data rate per hertz of bandwidth: Shannon's bound, or a modem's mean rate.",
    "Mode": "One of a modem's modulations. A hop runs the fastest that its SNR allows.",
    "Back-off": "How far below full power a mode must transmit.",
    "EIRP": "Effective isotropic radiated power: transmit power plus antenna gain.",
    "Feasible": "Outage is below target at every orbit angle, and both sites have line of sight.",
    "Ready": "Feasible, within the aircraft's limits, and with the required rate and margins.",
    "In step": "All relays keep the same orbit angle. Autopilots do not do that by themselves.",
    "Reach": "The maximum range: the longest distance at which a design is ready.",
    "Link margin": "The extra loss that the link can tolerate and still meet the outage target.",
}

_CHARTS = {
    "outage-vs-angle": (
        "The heavy line must stay under the target. The band on top names the limiting hop. "
        "The crosslink's line is that of one crosslink. With Monte-Carlo, ▼ is an upper bound "
        "where no sample was in outage."
    ),
    "outage-vs-length": (
        "The UAV moves along the path. Yellow marks the lengths that meet the outage target; the "
        "dotted box, which the orbit sweeps, must lie inside."
    ),
    "side-view": (
        "Heights are exaggerated. Beams have their half-power width in x, and the UAV is "
        "drawn where the limiting hop is longest. The shaded wedges are the elevation masks."
    ),
    "capacity-vs-angle": (
        "End-to-end capacity is that of the weakest hop, which the band on top names. With a "
        "modem it is the mean over its modes, and the thin line is Shannon's bound."
    ),
    "capacity-vs-length": (
        "The best orbit is centred near where the hops cross. Yellow meets the outage target."
    ),
    "feasible-region": (
        "Designs coloured by capacity are ready. Amber ones are feasible but fail another check, "
        "and the rest exceed the outage target or are too low. Hover to see why."
    ),
    "outage-over-arrays": (
        "Blue cells meet the outage target and pink ones miss it. A ready cell shows its mean "
        "capacity. The frame marks the current antennas; all else is fixed."
    ),
    "capacity-table": (
        "✔ is ready. ✖ fails a check; hover to see which. At a "
        "dash the orbits would not fit between the sites. The frame marks the current design."
    ),
    "family": (
        "One end-to-end curve for each value; grey ones are not ready. Against uplink length, "
        "the thick part is the range that the orbit sweeps."
    ),
    "reach": (
        "The longest ready link, with the orbits placed as well as the search limits and "
        "locks allow. At its reach a design has only the required margins, and may have "
        "little capacity."
    ),
    "vs-jitter": (
        "The pointing errors are multiplied by the factor, as rising wind would; the design is "
        "fixed. Yellow is where the current link meets its requirements."
    ),
    "by-method": (
        "End-to-end results by each method. The band is Monte-Carlo's 95% interval; a triangle is "
        "its upper bound where no sample was in outage. Run time is for the hops' "
        "distributions, with nothing cached."
    ),
    "snr": (
        "The SNR's distribution at the hop's maximum length. The stems are the Dirac weights of "
        "Theorem 1, summed within each bin. With few sectors per lobe, each stem is one weight."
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
        "The ray with least clearance, with the UAV at the minimum altitude for this "
        "obstacle. The shaded band, 0.6 of the first Fresnel zone, just touches it. The Earth's "
        "bulge is added to the heights."
    ),
    "map": (
        "Click to place a site, and drag to move it. On the terrain, green is low and white is "
        "high. Inside the thin circles, a mast on purple ground cannot see the whole orbit."
    ),
    "outage-in-rain": (
        "The same rain falls on every part of the link below the rain height. Yellow is the rain "
        "that the link tolerates. Drizzle is under 1 mm/h, and heavy rain over 8."
    ),
    "gas-attenuation": (
        "Specific attenuation by the gas model chosen under Weather. The paper's "
        "oxygen formula is inaccurate from 57 to 63 GHz, and jumps at 63 GHz."
    ),
    "attitude": (
        "The whole log. Only the yellow stretch is measured: choose one that is flown like the "
        "planned orbit. Roll and pitch show their lowest and highest values."
    ),
    "jitter-round-orbit": (
        "The rotation that the tracker leaves, as each UAV antenna sees it. Solid lines are σ_x "
        "and dotted ones σ_y. An antenna takes the largest of each."
    ),
    "error-tails": (
        "How often each size of error was exceeded, where σ is largest. The model assumes the "
        "dotted Gaussian. Where the log lies above it, real outage can be worse than the model's."
    ),
    "replay-snr": (
        "The log's residual motion, flown on the planned orbit. Each point is the lowest value "
        "near its time. The ground antennas keep their Gaussian errors."
    ),
    "replay-rate": (
        "The rate of the weakest hop, with no buffering. Each point is the lowest value near its "
        "time, and red marks a drop-out."
    ),
    "sweep": (
        "Each point is the design with one value changed. Outage must stay below the target. "
        "The vertical line is the current value."
    ),
    "player": (
        "Seen from above. The hop with less capacity is drawn thick: it limits the link at this "
        "moment."
    ),
}


def how_to_read(chart: str) -> str:
    """Return a chart's help. `outage-family` and `capacity-family` share that of `family`."""
    return _CHARTS.get(chart) or _CHARTS[chart.partition("-")[2]]
