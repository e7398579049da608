import { expect, test } from "vitest";
import { describeError } from "../../lib/base/errors.ts";

test("a failed clean-up does not hide the failure before it", () => {
  expect(describeError(new SuppressedError(new Error("clean-up"), new Error("cause")))).toBe("cause");
});

test("an error that a library passes on as a plain object keeps its message", () => {
  expect(describeError({ message: "refused", queue: "runs" })).toBe("refused");
  expect(describeError(null)).toBe("null");
});
