import { useEffect } from "react";

function mayLeave(): boolean {
  return confirm("Your changes are not saved. Leave this page and lose them?");
}

function onUnload(event: BeforeUnloadEvent): void {
  event.preventDefault();
}

/** The router follows a link without unloading the page, so the browser's own question does not come. */
function onClick(event: MouseEvent): void {
  const link = event.target instanceof Element ? event.target.closest("a") : null;
  if (!link || link.target || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
  if (!link.hasAttribute("data-routed") || link.href === location.href || mayLeave()) return;
  event.preventDefault();
  event.stopPropagation();
}

/** Nor do Back and Forward unload it. A browser without the Navigation API cannot stop them. */
function onNavigate(event: NavigateEvent): void {
  const isLeaving = event.navigationType === "traverse" && event.destination.sameDocument && !event.hashChange;
  if (isLeaving && event.cancelable && !mayLeave()) event.preventDefault();
}

/** Asks before a link, Back, a reload or closing the tab drops unsaved changes. A redirect after saving goes through. */
export function useLeaveWarning(hasChanges: boolean): void {
  useEffect(() => {
    if (!hasChanges) return;
    const listening = new AbortController();
    const { signal } = listening;
    window.addEventListener("beforeunload", onUnload, { signal });
    window.addEventListener("click", onClick, { signal, capture: true });
    window.navigation?.addEventListener("navigate", onNavigate, { signal });
    return () => listening.abort();
  }, [hasChanges]);
}
