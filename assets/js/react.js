// React comes with Dash, as a global.

export const { createElement: h, useEffect, useId, useLayoutEffect, useRef, useState, useSyncExternalStore } = React;
