import { expect, test } from "vitest";
import { assessHealth } from "../../lib/ops/health/assess.ts";
import { zeroCounts } from "../../lib/record/counts.ts";

const now = new Date("2026-03-01T12:00:00Z");
const minutes = (count) => new Date(now.getTime() + count * 60_000);
const run = (status, counts = {}, rest = {}) => ({
  kind: "read",
  status,
  counts: { ...zeroCounts(), ...counts },
  ...rest,
});
const failed = run("failed", {}, { error: { message: "No such file." } });
const noisy = run("succeeded", { read: 120, filtered: 20, new: 95, rejected: 5 });
const following = (counts) => ({
  schedule: { continuous: true },
  lastRun: failed,
  activeRun: run("running", counts, { startedAt: now }),
});

test.each([
  ["no run", { lastRun: null }, "not_run", "It waits for its first run."],
  ["a good run", { lastRun: run("succeeded", { new: 1200, deleted: 1 }) }, "green", "stored 1,201 changes"],
  ["one failure", { lastRun: failed, failuresInARow: 1 }, "red", "The last run failed. No such file."],
  ["failures in a row", { lastRun: failed, failuresInARow: 3 }, "red", "The last 3 runs failed."],
  ["an open breaker", { lastRun: failed, breaker: { open_until_ms: minutes(5).getTime() } }, "red", "another 5 min"],
  ["a breaker whose time is up", { breaker: { open_until_ms: minutes(-1).getTime() } }, "green", "nothing new"],
  ["a missed slot", { nextRunAt: minutes(-180) }, "amber", "overdue by 3 h"],
  ["a slot that has just come", { nextRunAt: minutes(-1) }, "green", "nothing new"],
  [
    "a long wait in the queue",
    { activeRun: run("queued", {}, { queuedAt: minutes(-9) }) },
    "amber",
    "overdue by 9 min",
  ],
  ["a long run", { nextRunAt: minutes(-9), activeRun: run("running") }, "green", "nothing new"],
  ["many rejects", { lastRun: noisy, openDeadLetters: 5 }, "amber", "rejected 5 of 100 records (5%)"],
  ["rejects that were dealt with", { lastRun: noisy }, "green", "stored 95 changes"],
  [
    "a few rejects and no change",
    { lastRun: run("succeeded", { read: 344, unchanged: 334, rejected: 10 }), openDeadLetters: 10 },
    "green",
    "The last run stored 0 changes and rejected 10.",
  ],
  ["only rejects", { lastRun: run("succeeded", { read: 2, rejected: 2 }), openDeadLetters: 2 }, "red", "every record"],
  ["a cap", { lastRun: run("incomplete") }, "amber", "stopped short"],
  ["a stream that is trying again", following({}), "red", "failed"],
  ["a stream that reads again", following({ read: 1, new: 1 }), "green", "continuously"],
  ["red beside amber", { lastRun: failed, nextRunAt: minutes(-9) }, "red", "failed"],
])("health after %s", (_, facts, level, sentence) => {
  const calm = { now, lastRun: run("succeeded"), activeRun: null, nextRunAt: null, breaker: null, openDeadLetters: 0 };
  expect(assessHealth({ ...calm, ...facts })).toMatchObject({ level, sentence: expect.stringContaining(sentence) });
});
