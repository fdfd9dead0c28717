"""What the browser and the server send each other.

`make docs` writes assets/js/reply.d.ts from these, so mypy and TypeScript check the same shapes.
"""

from collections.abc import Sequence
from typing import NotRequired, TypedDict

from backhaul_core.typing import Json

Table = list[list[str]]


class PageConfig(TypedDict):
    root: str
    pages: dict[str, str]
    oldPages: dict[str, str]
    symbols: dict[str, str]
    maxBytes: int
    version: str
    tooLarge: str


class Route(TypedDict):
    page: str
    options: dict[str, str]


class PageRequest(TypedDict):
    id: int
    token: str
    actions: list[Json]
    page: NotRequired[str]
    options: NotRequired[dict[str, str]]
    heldAxes: NotRequired[dict[str, tuple[float, float]] | None]
    dark: NotRequired[bool]
    presenting: NotRequired[bool]
    webgl: NotRequired[bool]


class Notice(TypedDict):
    kind: str
    text: str


class CheckState(TypedDict):
    title: str
    holds: bool | None
    text: str


class VerdictState(TypedDict):
    state: str
    badge: str
    figures: list[tuple[str, str]]
    aside: str
    checks: list[CheckState]
    reasons: list[str]
    intervals: list[str]
    cautions: Sequence[str]


class Stroke(TypedDict):
    title: str
    colour: str
    dash: Sequence[int]
    width: float


class CardHeader(TypedDict):
    name: str
    title: str
    hint: str
    legend: list[Stroke]


class Choice(TypedDict):
    value: str
    title: str
    group: str


class Control(TypedDict):
    """A view's menu if it has `choices`, and otherwise a box for a number."""

    name: str
    label: str
    value: str
    choices: NotRequired[list[Choice]]
    placeholder: NotRequired[str]
    error: NotRequired[str]


class ViewState(TypedDict):
    tabs: Control
    controls: list[Control]
    finding: str
    warnings: list[str]
    table: Table
    stacked: bool
    cards: list[CardHeader]


class Slider(TypedDict):
    low: float
    high: float
    step: float | None


class FieldProps(TypedDict):
    name: str
    label: str
    context: str
    symbol: str
    unit: str
    hint: str
    slider: Slider
    chainOnly: bool


class ParameterEntry(TypedDict):
    """What the search box knows of a control. `aliases` and `keywords` are not shown."""

    name: str
    label: str
    group: str
    aliases: str
    keywords: str


class LessonState(TypedDict):
    name: str
    title: str
    text: str
    formula: str
    question: str
    choices: list[str]
    answer: int
    explanation: str
    sliders: list[FieldProps]
    antenna: str
    """The antenna whose type can be chosen, if any."""
    steps: list[tuple[str, bool]]
    isMoved: bool
    openCharts: int
    """How many of the cards may show before the prediction."""
    next: str


class PlayerHop(TypedDict):
    lengthKm: list[float]
    capacity: list[float]
    colour: str


class PlayerState(TypedDict):
    distanceKm: float
    centreKm: float
    radiusKm: float
    alongKm: list[float]
    acrossKm: list[float]
    hops: dict[str, PlayerHop]
    limit: list[str]
    capacity: list[float]
    hint: str


class FigureState(TypedDict):
    label: str
    title: str
    source: str
    assumed: list[str]
    quoted: Table
    route: Route


class DesignRow(TypedDict):
    label: str
    value: str
    keys: Sequence[str]


class Offer(TypedDict):
    title: str
    changes: dict[str, float]


class FoundDesign(Offer):
    feasible: bool
    ready: bool
    values: list[str]
    headline: str
    remarks: list[str]
    cautions: list[str]
    applied: bool
    fewest: NotRequired[Offer]


class DesignState(TypedDict):
    key: str
    rows: list[DesignRow]
    limits: str
    note: str
    refusal: NotRequired[str]
    found: NotRequired[FoundDesign]


class StationState(TypedDict):
    reading: str
    height: str


class SiteState(TypedDict):
    stations: dict[str, StationState]
    terrain: str
    hasTerrain: bool
    located: bool
    flight: Table
    fetchKey: str | None
    """Names a fetch of terrain for these sites; None if the host has turned fetching off."""


class MapPoint(TypedDict):
    at: tuple[float, float]
    title: str
    hint: str


class MapLine(TypedDict):
    points: list[tuple[float, float]]
    colour: str
    dash: Sequence[int]


class MapShadow(TypedDict):
    url: str
    bounds: tuple[tuple[float, float], tuple[float, float]]
    radiusM: float


class MapHillshade(TypedDict):
    url: str
    rim: list[tuple[float, float]]


class MapState(TypedDict):
    header: CardHeader
    sites: dict[str, MapPoint]
    movable: bool
    lines: list[MapLine]
    labels: list[MapPoint]
    shadows: dict[str, MapShadow]
    credit: str
    obstacle: NotRequired[MapPoint]
    hillshade: NotRequired[MapHillshade]


class PreviewProfile(TypedDict):
    km: list[float]
    ground_m: list[float | None]
    top_m: list[float | None]


class TerrainPreview(TypedDict):
    """The reader's `Preview`, and how the reading ended. `needs` names the choices asked for."""

    id: int
    kind: str
    titles: list[str]
    rows: Table
    roles: list[str]
    units: list[str]
    hemispheres: list[int]
    layers: list[str]
    has_voids: bool
    has_depths: bool
    can_crop: bool
    ends: list[list[float]]
    sites: str
    question: str
    needs: list[str]
    reading: str
    cautions: list[str]
    profile: PreviewProfile | None


class OfferGroup(TypedDict):
    title: str
    offers: list[Offer]


class PlanState(TypedDict):
    key: str
    steps: dict[str, str]
    """Each step's present values, in a line."""
    noMargin: str
    dropElevations: str
    locks: str
    offers: list[OfferGroup]
    exportWarning: str
    refusal: NotRequired[str]
    finding: NotRequired[list[str]]
    hasPlan: NotRequired[bool]
    applied: NotRequired[bool]


class ChoiceProps(TypedDict):
    name: str
    label: str
    choices: dict[str, str]


class PlanStep(TypedDict):
    name: str
    title: str
    fields: list[FieldProps]
    choices: list[ChoiceProps]


class LoadedLog(TypedDict):
    name: str
    summary: str
    ends: list[FieldProps]
    stretchNote: str
    offersSteadiest: bool
    bandwidth: FieldProps


class LogResult(TypedDict):
    table: Table
    lines: list[str]
    cautions: Sequence[str]
    limits: str
    canUse: bool
    isInUse: bool


class LogState(TypedDict):
    maxBytes: int
    tooLarge: str
    problem: str
    loaded: NotRequired[LoadedLog]
    result: NotRequired[LogResult]


class FixesReply(TypedDict):
    """`key` is empty if the server is busy with other fixes. `fixes` is None if it failed."""

    key: str
    fixes: list[Offer] | None


class LiveBest(TypedDict):
    text: str
    changes: dict[str, float] | None


class BestReply(TypedDict):
    """As `FixesReply`."""

    key: str
    best: LiveBest | None


class SamplingState(TypedDict):
    key: str
    standIn: bool


class HardwareState(TypedDict):
    hidden: list[str]
    """The fields that the chosen hardware leaves without effect."""
    assumed: list[str]
    measured: dict[str, str]
    """The flight log that each measured value came from."""
    sliders: dict[str, Slider]
    """Finer scales for the pointing errors of narrow beams."""
    antennas: dict[str, str]
    """Each antenna's gain, beamwidth and size."""
    radioNote: str
    modemNote: str
    modes: Table
    """The modem's name, SNR, rate and back-off for each mode, to edit."""
    noiseDbm: float
    modeTable: Table


class PageParts(TypedDict, total=False):
    """What only some pages send."""

    axes: dict[str, tuple[float, float]]
    axesFit: bool
    view: ViewState
    design: DesignState
    site: SiteState
    plan: PlanState
    map: MapState
    log: LogState
    lesson: LessonState
    player: PlayerState | None
    figure: FigureState


class PageState(PageParts):
    name: str
    token: str
    scenario: Json
    values: dict[str, float | str]
    limits: dict[str, tuple[float, float]]
    settled: dict[str, str]
    """What each derived field comes from."""
    method: str
    preset: str
    weather: str
    radio: str
    modem: str
    hardware: HardwareState
    locked: list[str]
    unlinked: list[str]
    pinned: bool
    located: bool
    lostTerrain: bool
    conditions: str
    fileStem: str
    sampling: SamplingState | None
    palette: dict[str, str]
    verdict: VerdictState
    fixesKey: str | None
    """Names the fixes to ask for, if the design needs any."""
    bestKey: str | None
    """Names the best design to ask for, on the page that shows it."""
    budget: Table
    figures: dict[str, Json]


class Reply(TypedDict):
    """A request that fails as a whole gets only `id` and `notice`."""

    id: int
    notice: Notice | None
    page: NotRequired[PageState]
    view: NotRequired[str | None]
    fieldErrors: NotRequired[dict[str, str]]
    replaced: NotRequired[bool]
    search: NotRequired[bool]
    plan: NotRequired[bool]
    fetch: NotRequired[bool]
    preview: NotRequired[TerrainPreview | None]
    retry: NotRequired[bool]
    """The notice tells of a wait, so the page asks again in a moment."""
