import { expect, test } from "vitest";
import { nextSlot, scheduleSchema, withJitter } from "../../lib/interface/schedule.ts";
import { validate } from "../../lib/interface/validate.ts";

const at = (text) => new Date(text);

test("an interval starts at once, keeps its rhythm and skips the slots it missed", () => {
  const start = at("2031-01-01T00:00:00Z");
  expect(nextSlot({ every: "5m" }, start)).toEqual(start);
  expect(nextSlot({ every: "5m" }, at("2031-01-01T00:00:02Z"), start)).toEqual(at("2031-01-01T00:05:00Z"));
  expect(nextSlot({ every: "5m" }, at("2031-01-01T07:11:00Z"), start)).toEqual(at("2031-01-01T07:15:00Z"));
});

test("cron follows its time zone across a change of the clocks, and is in UTC without one", () => {
  const berlin = { cron: "0 6 * * *", timezone: "Europe/Berlin" };
  expect(nextSlot(berlin, at("2031-03-29T00:00:00Z"))).toEqual(at("2031-03-29T05:00:00Z"));
  expect(nextSlot(berlin, at("2031-03-29T05:00:00Z"))).toEqual(at("2031-03-30T04:00:00Z"));
  expect(nextSlot({ cron: "0 6 * * *" }, at("2031-03-29T00:00:00Z"))).toEqual(at("2031-03-29T06:00:00Z"));
});

test("a daily time that the clocks skip or repeat fires once that day", () => {
  const schedule = { cron: "30 2 * * *", timezone: "Europe/Berlin" };
  for (const day of ["2031-03-30", "2031-10-26"]) {
    const slot = nextSlot(schedule, at(`${day}T00:00:00Z`));
    expect(slot.toISOString()).toContain(day);
    expect(nextSlot(schedule, new Date(slot.getTime() + 300), slot).toISOString()).not.toContain(day);
  }
});

test("jitter only delays, and by no more than it says", () => {
  const delays = Array.from({ length: 200 }, () => withJitter({ every: "1m", jitter: "10s" }, new Date(0)).getTime());
  expect(delays.every((delay) => delay >= 0 && delay <= 10_000)).toBe(true);
  expect(new Set(delays).size).toBeGreaterThan(1);
});

test.each([
  [{}, "SCHEDULE_KIND_INVALID"],
  [{ every: "5m", cron: "* * * * *" }, "SCHEDULE_KIND_INVALID"],
  [{ every: "5 minutes" }, "DURATION_INVALID"],
  [{ every: "0s" }, "SCHEDULE_INTERVAL_INVALID"],
  [{ every: "1m", jitter: "2m" }, "SCHEDULE_JITTER_INVALID"],
  [{ every: "1m", max_runs: 0 }, "SCHEDULE_MAX_RUNS_INVALID"],
  [{ every: "1m", timezone: "UTC" }, "SCHEDULE_TIMEZONE_WITHOUT_CRON"],
  [{ cron: "5 *" }, "SCHEDULE_CRON_INVALID"],
  [{ cron: "61 * * * *" }, "SCHEDULE_CRON_INVALID"],
  [{ cron: "0 0 31 2 *" }, "SCHEDULE_CRON_INVALID"],
  [{ cron: "0 6 * * *", timezone: "Mars/Olympus" }, "INVALID_VALUE"],
])("%j is refused", (schedule, code) => {
  expect(validate(scheduleSchema, schedule).issues).toMatchObject([{ code }]);
});
