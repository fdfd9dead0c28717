// What Dash, Plotly and Leaflet put on the page, as far as we use it, and the types that the modules share.
// deno-lint-ignore-file no-explicit-any no-var

type Untyped = any;
type SetState<T> = (value: T | ((before: T) => T)) => void;
type TargetedEvent = Event & { target: HTMLInputElement; currentTarget: HTMLElement; key: string };
type Attributes =
  & Record<string, unknown>
  & {
    [name in "onChange" | "onKeyDown"]?: (event: TargetedEvent) => unknown;
  };

declare const React: {
  createElement(tag: string, attributes?: Attributes | null, ...children: unknown[]): object;
  createElement<P>(widget: (props: P) => unknown, props?: P & { key?: string }, ...children: unknown[]): object;
  useState<T>(first: T): [T, SetState<T>];
  useRef(first: null): { current: Untyped };
  Fragment: string;
  useId(): string;
  useDeferredValue<T>(value: T): T;
  useMemo<T>(compute: () => T, dependencies: unknown[]): T;
  useEffect(effect: () => void | (() => unknown), dependencies?: unknown[]): void;
  useLayoutEffect(effect: () => void | (() => unknown), dependencies?: unknown[]): void;
  useSyncExternalStore<T>(subscribe: (listener: () => void) => unknown, read: () => T): T;
};
declare var Plotly: Untyped;
declare var L: Untyped;
declare var backhaul_widgets: object;
declare var dash_clientside: Record<string, object> & { set_props(id: string, props: object): void };

type Figure = { data: Untyped[]; layout: Untyped };
/** One slider's consecutive moves. `token` is the scenario that they began from. */
type Gesture = { key: string; token?: string; isRecorded?: boolean };
/** What callbacks/actions.py applies. `gesture` is not sent. */
type Action = { type: string; key?: string; value?: string | number; gesture?: Gesture; [more: string]: unknown };
type Batch = { token: string; actions: Action[]; heldAxes?: PageState["axes"] | null };
type JobKind = "search" | "plan" | "sampling" | "fetch" | "log";
type Job = {
  id: number;
  /** The cache key of the problem that it solves. */
  key: string;
  token: string;
  /** Holds its place in the server's queue. */
  ticket: string;
  phase: "running" | "done" | "cancelled" | "outdated" | "failed";
  share: number;
  stage: string;
  isWaiting?: boolean;
  cause?: string;
};
type TerrainImportState = {
  /** Of the latest choices. The preview is current when it has the same. */
  id: number;
  files: { name: string; uploads: string[] }[];
  choices: Record<string, string | boolean>;
  preview?: TerrainPreview;
};
type SessionState = {
  /** From the last reply. */
  page: PageState | null;
  /** Edits that are not answered yet, by field. */
  pending: Record<string, string | number>;
  /** Refused text and the reason, by field. */
  errors: Record<string, { value?: string | number; message: string }>;
  gesture: Gesture | null;
  /** Earlier tokens, for Undo. */
  history: string[];
  /** Undone tokens, for Redo. */
  future: string[];
  route: Route;
  appearance: Record<"dark" | "presenting", boolean>;
  jobs: Partial<Record<JobKind, Job>>;
  fixes: FixesReply | null;
  best: BestReply | null;
  /** The choice made in each lesson, or null if it was skipped. */
  predictions: Record<string, number | null>;
  /** The orbit angle that all charts mark. */
  pointedDeg: number | null;
  enlarged: (CardHeader & { chart: string }) | null;
  isNarrow: boolean;
  terrainImport: TerrainImportState | null;
  isEditingModes?: boolean;
  notice: Notice | null;
  offline: boolean;
};
