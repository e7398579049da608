import { expect, test, vi } from "vitest";
import { kafkaInterface } from "../../support/kafka.ts";
import { natsInterface } from "../../support/nats.ts";
import { readSource } from "../../support/source.ts";

// No query may leave the machine, so the resolver's answer is given here.
vi.mock("node:dns/promises", () => ({
  lookup: () => Promise.reject(Object.assign(new Error("getaddrinfo ENOTFOUND"), { code: "ENOTFOUND" })),
}));

test.concurrent.for([
  ["Kafka at broker.invalid:9092", kafkaInterface(0, { brokers: ["broker.invalid"] })],
  ["NATS at broker.invalid:4222", natsInterface(0, { servers: ["broker.invalid"] })],
])("an unknown host gets a sentence: %s", async ([target, document]) => {
  await expect(readSource(document)).rejects.toThrow(`Cannot reach ${target}: the host name is not known.`);
});
