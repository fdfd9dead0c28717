// React comes with Dash, as a global.

export const {
  createElement: h,
  Fragment,
  useDeferredValue,
  useMemo,
  useEffect,
  useId,
  useLayoutEffect,
  useRef,
  useState,
  useSyncExternalStore,
} = React;
