import { beforeEach, expect, test, vi } from "vitest";
import { TransientError } from "../../../lib/base/retry.ts";
import { sourceContext } from "../../../lib/sources/open.ts";
import { reconnecting } from "../../../lib/sources/stream/sessions.ts";

const waits = vi.hoisted(() => []);
vi.mock("node:timers/promises", () => ({ setTimeout: async (milliseconds) => waits.push(milliseconds) }));

const waited = () => waits.reduce((total, milliseconds) => total + milliseconds, 0);

beforeEach(() => {
  waits.length = 0;
  vi.spyOn(performance, "now").mockImplementation(waited);
});

/** Reads a broker that gives a message in each of its first sessions before it drops them, and then stays down. */
function read(mode, goodSessions) {
  let sessions = 0;
  return Array.fromAsync(
    reconnecting(sourceContext({ mode }), async function* () {
      if (sessions++ < goodSessions) yield { items: [{}] };
      throw new TransientError("CONNECTION_LOST", "It is down.");
    }),
  );
}

test("a drain counts only the failures since its last message", async () => {
  await expect(read("drain", 10)).rejects.toThrow("It is down. Gave up after 5 attempts.");
  expect(waits).toHaveLength(13);
});

test("a continuous read that never got through gives up as a drain does", async () => {
  await expect(read("follow", 0)).rejects.toThrow("Gave up after 5 attempts.");
});

test("a continuous read backs off through five minutes of outage, and then fails", async () => {
  await expect(read("follow", 1)).rejects.toThrow("It is down.");
  expect(waits[0]).toBeLessThan(300);
  expect(waits.at(-1)).toBeGreaterThan(10_000);
  expect(Math.floor(waited() / 60_000)).toBe(5);
});
