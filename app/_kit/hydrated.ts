import { useSyncExternalStore } from "react";

const never = (): (() => void) => () => {};

/** False until the page's scripts have taken over. A control stays disabled till then, so that no click is lost. */
export function useHydrated(): boolean {
  return useSyncExternalStore(
    never,
    () => true,
    () => false,
  );
}
