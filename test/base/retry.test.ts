import { once } from "node:events";
import { connect, createServer } from "node:net";
import { expect, test } from "vitest";
import { networkError } from "../../lib/base/network-error.ts";
import { backoffDelay, DEFAULT_RETRY, TransientError, wait } from "../../lib/base/retry.ts";

test("the wait doubles up to its cap", () => {
  const delays = [1, 2, 5, 6, 5000].map((failures) => backoffDelay(failures, { ...DEFAULT_RETRY, jitter_percent: 0 }));
  expect(delays).toEqual([100, 200, 1600, 2000, 2000]);
});

test("jitter spreads the wait both ways, within its bounds", () => {
  const delays = Array.from({ length: 1000 }, () => backoffDelay(1, DEFAULT_RETRY));
  expect(Math.min(...delays)).toSatisfy((least) => least >= 80 && least < 90);
  expect(Math.max(...delays)).toSatisfy((most) => most > 110 && most <= 120);
});

test("a wait too long for a timer still waits, and ends with the cancel's reason", async () => {
  const signal = AbortSignal.timeout(20);
  await expect(wait(2 ** 40, signal)).rejects.toSatisfy((error) => error === signal.reason);
});

test("a refused connection is a sentence, and worth a retry", async () => {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  const [cause] = await once(connect(port, "127.0.0.1"), "error");
  const error = networkError("mes:80", cause);
  expect(error).toBeInstanceOf(TransientError);
  expect(error.message).toMatch(/^Cannot reach mes:80: the connection was refused\. Check/);
});

test("a cause is found however a client has wrapped it, and other errors are left alone", () => {
  const unknownHost = Object.assign(new Error("getaddrinfo"), { code: "ENOTFOUND" });
  const wrapped = new Error("failed", { cause: new AggregateError([unknownHost]) });
  expect(networkError("mes", wrapped).message).toContain("the host name is not known");
  expect(networkError("mes", new Error("syntax error"))).toBeUndefined();
});
