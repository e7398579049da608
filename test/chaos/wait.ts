import { setTimeout as sleep } from "node:timers/promises";

/** The first truthy answer, or undefined when the time is up. */
export async function until(ask, limitMs, everyMs = 50) {
  const end = performance.now() + limitMs;
  for (;;) {
    const answer = await ask();
    if (answer) return answer;
    if (performance.now() > end) return undefined;
    await sleep(everyMs);
  }
}
