import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { rootline } from "../support/cli.ts";
import { folderWith } from "../support/folder.ts";
import { NATS_SERVER, natsInterface, startNats } from "../support/nats.ts";

test.skipIf(!NATS_SERVER)("rootline run acknowledges what it wrote, and nothing that it could not write", async () => {
  const nats = await startNats();
  await nats.addStream("plant");
  await nats.publish("plant.a", [{ id: 1 }, { id: 2 }, "{broken", { id: 3 }, { id: 4 }]);
  const reference = { name: "events", version: "v1" };
  const document = { ...reference, ...natsInterface(nats.port, { max_batch_records: 2 }), record_id_paths: ["/id"] };
  const cwd = folderWith({
    "events.json": JSON.stringify(document),
    "allowlist.json": JSON.stringify({ allowlist: [reference] }),
  });
  const flags = ["--interface", "events.json", "--contract-registry", "allowlist.json"];
  const run = async (...more) => (await rootline(["run", ...flags, ...more], { cwd })).status;
  const lines = (name) => readFileSync(join(cwd, name), "utf8").split("\n").slice(0, -1);
  const ids = (name) => lines(name).map((line) => JSON.parse(line).record_id);
  const acknowledged = async () => (await nats.manager.consumers.info("plant", "rootline")).ack_floor.stream_seq;

  // The second batch holds the broken message, and its dead letter cannot be written below a file.
  expect(await run("--output", "first.jsonl", "--dlq", "events.json/dead.jsonl")).toBe(1);
  expect([ids("first.jsonl"), await acknowledged()]).toEqual([["1", "2"], 2]);

  expect(await run("--output", "second.jsonl")).toBe(0);
  expect([ids("second.jsonl"), lines("second.dlq.jsonl").length, await acknowledged()]).toEqual([["3", "4"], 1, 5]);
});
