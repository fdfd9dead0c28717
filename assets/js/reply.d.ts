// `make docs` writes this file from layouts/reply.py.

interface PageConfig {
  root: string;
  pages: Record<string, string>;
  oldPages: Record<string, string>;
  symbols: Record<string, string>;
  maxBytes: number;
  version: string;
  tooLarge: string;
}

interface Route {
  page: string;
  options: Record<string, string>;
}

interface PageRequest {
  id: number;
  token: string;
  actions: Array<Record<string, Untyped>>;
  page?: string;
  options?: Record<string, string>;
  heldAxes?: Record<string, [number, number]> | null;
  dark?: boolean;
  presenting?: boolean;
  webgl?: boolean;
}

interface Notice {
  kind: string;
  text: string;
}

interface CheckState {
  title: string;
  holds: boolean | null;
  text: string;
}

interface VerdictState {
  state: string;
  badge: string;
  figures: Array<[string, string]>;
  aside: string;
  checks: Array<CheckState>;
  reasons: Array<string>;
  intervals: Array<string>;
  cautions: Array<string>;
}

interface Stroke {
  title: string;
  colour: string;
  dash: Array<number>;
  width: number;
}

interface CardHeader {
  name: string;
  title: string;
  hint: string;
  legend: Array<Stroke>;
}

interface Choice {
  value: string;
  title: string;
  group: string;
}

interface Control {
  name: string;
  label: string;
  value: string;
  choices?: Array<Choice>;
  placeholder?: string;
  error?: string;
}

interface ViewState {
  tabs: Control;
  controls: Array<Control>;
  finding: string;
  warnings: Array<string>;
  table: Array<Array<string>>;
  stacked: boolean;
  cards: Array<CardHeader>;
}

interface Slider {
  low: number;
  high: number;
  step: number | null;
}

interface FieldProps {
  name: string;
  label: string;
  context: string;
  symbol: string;
  unit: string;
  hint: string;
  slider: Slider;
  chainOnly: boolean;
}

interface ParameterEntry {
  name: string;
  label: string;
  group: string;
  aliases: string;
  keywords: string;
}

interface LessonState {
  name: string;
  title: string;
  text: string;
  formula: string;
  question: string;
  choices: Array<string>;
  answer: number;
  explanation: string;
  sliders: Array<FieldProps>;
  antenna: string;
  steps: Array<[string, boolean]>;
  isMoved: boolean;
  openCharts: number;
  next: string;
}

interface PlayerHop {
  lengthKm: Array<number>;
  capacity: Array<number>;
  colour: string;
}

interface PlayerState {
  distanceKm: number;
  centreKm: number;
  radiusKm: number;
  alongKm: Array<number>;
  acrossKm: Array<number>;
  hops: Record<string, PlayerHop>;
  limit: Array<string>;
  capacity: Array<number>;
  hint: string;
}

interface FigureState {
  label: string;
  title: string;
  source: string;
  assumed: Array<string>;
  quoted: Array<Array<string>>;
  route: Route;
}

interface DesignRow {
  label: string;
  value: string;
  keys: Array<string>;
}

interface Offer {
  title: string;
  changes: Record<string, number>;
}

interface FoundDesign {
  title: string;
  changes: Record<string, number>;
  feasible: boolean;
  ready: boolean;
  values: Array<string>;
  headline: string;
  remarks: Array<string>;
  cautions: Array<string>;
  applied: boolean;
  fewest?: Offer;
}

interface DesignState {
  key: string;
  rows: Array<DesignRow>;
  limits: string;
  note: string;
  refusal?: string;
  found?: FoundDesign;
}

interface StationState {
  reading: string;
  height: string;
}

interface SiteState {
  stations: Record<string, StationState>;
  terrain: string;
  hasTerrain: boolean;
  located: boolean;
  flight: Array<Array<string>>;
  fetchKey: string | null;
}

interface MapPoint {
  at: [number, number];
  title: string;
  hint: string;
}

interface MapLine {
  points: Array<[number, number]>;
  colour: string;
  dash: Array<number>;
}

interface MapShadow {
  url: string;
  bounds: [[number, number], [number, number]];
  radiusM: number;
}

interface MapHillshade {
  url: string;
  rim: Array<[number, number]>;
}

interface MapState {
  header: CardHeader;
  sites: Record<string, MapPoint>;
  movable: boolean;
  lines: Array<MapLine>;
  labels: Array<MapPoint>;
  shadows: Record<string, MapShadow>;
  credit: string;
  obstacle?: MapPoint;
  hillshade?: MapHillshade;
}

interface PreviewProfile {
  km: Array<number>;
  ground_m: Array<number | null>;
  top_m: Array<number | null>;
}

interface TerrainPreview {
  id: number;
  kind: string;
  titles: Array<string>;
  rows: Array<Array<string>>;
  roles: Array<string>;
  units: Array<string>;
  hemispheres: Array<number>;
  layers: Array<string>;
  has_voids: boolean;
  has_depths: boolean;
  can_crop: boolean;
  ends: Array<Array<number>>;
  sites: string;
  question: string;
  needs: Array<string>;
  reading: string;
  cautions: Array<string>;
  profile: PreviewProfile | null;
}

interface OfferGroup {
  title: string;
  offers: Array<Offer>;
}

interface PlanState {
  key: string;
  steps: Record<string, string>;
  noMargin: string;
  dropElevations: string;
  locks: string;
  offers: Array<OfferGroup>;
  exportWarning: string;
  refusal?: string;
  finding?: Array<string>;
  hasPlan?: boolean;
  applied?: boolean;
}

interface ChoiceProps {
  name: string;
  label: string;
  choices: Record<string, string>;
}

interface PlanStep {
  name: string;
  title: string;
  fields: Array<FieldProps>;
  choices: Array<ChoiceProps>;
}

interface LoadedLog {
  name: string;
  summary: string;
  ends: Array<FieldProps>;
  stretchNote: string;
  offersSteadiest: boolean;
  bandwidth: FieldProps;
}

interface LogResult {
  table: Array<Array<string>>;
  lines: Array<string>;
  cautions: Array<string>;
  limits: string;
  canUse: boolean;
  isInUse: boolean;
}

interface LogState {
  maxBytes: number;
  tooLarge: string;
  problem: string;
  loaded?: LoadedLog;
  result?: LogResult;
}

interface FixesReply {
  key: string;
  fixes: Array<Offer> | null;
}

interface LiveBest {
  text: string;
  changes: Record<string, number> | null;
}

interface BestReply {
  key: string;
  best: LiveBest | null;
}

interface SamplingState {
  key: string;
  standIn: boolean;
}

interface HardwareState {
  hidden: Array<string>;
  assumed: Array<string>;
  measured: Record<string, string>;
  sliders: Record<string, Slider>;
  antennas: Record<string, string>;
  radioNote: string;
  modemNote: string;
  modes: Array<Array<string>>;
  noiseDbm: number;
  modeTable: Array<Array<string>>;
}

interface PageParts {
  axes?: Record<string, [number, number]>;
  axesFit?: boolean;
  view?: ViewState;
  design?: DesignState;
  site?: SiteState;
  plan?: PlanState;
  map?: MapState;
  log?: LogState;
  lesson?: LessonState;
  player?: PlayerState | null;
  figure?: FigureState;
}

interface PageState {
  axes?: Record<string, [number, number]>;
  axesFit?: boolean;
  view?: ViewState;
  design?: DesignState;
  site?: SiteState;
  plan?: PlanState;
  map?: MapState;
  log?: LogState;
  lesson?: LessonState;
  player?: PlayerState | null;
  figure?: FigureState;
  name: string;
  token: string;
  scenario: Record<string, Untyped>;
  values: Record<string, number | string>;
  limits: Record<string, [number, number]>;
  settled: Record<string, string>;
  method: string;
  preset: string;
  weather: string;
  radio: string;
  modem: string;
  hardware: HardwareState;
  locked: Array<string>;
  unlinked: Array<string>;
  pinned: boolean;
  located: boolean;
  lostTerrain: boolean;
  conditions: string;
  fileStem: string;
  sampling: SamplingState | null;
  palette: Record<string, string>;
  verdict: VerdictState;
  fixesKey: string | null;
  bestKey: string | null;
  budget: Array<Array<string>>;
  figures: Record<string, Record<string, Untyped>>;
}

interface Reply {
  id: number;
  notice: Notice | null;
  page?: PageState;
  view?: string | null;
  fieldErrors?: Record<string, string>;
  replaced?: boolean;
  search?: boolean;
  plan?: boolean;
  fetch?: boolean;
  preview?: TerrainPreview | null;
  retry?: boolean;
}
