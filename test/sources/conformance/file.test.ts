import { fstatSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { BATCH_ITEMS } from "../../../lib/sources/source.ts";
import { folderWith, jsonl } from "../../support/folder.ts";
import { kafkaInterface } from "../../support/kafka.ts";
import { conformance } from "./suite.ts";

function timesOpen(path) {
  const { dev, ino } = statSync(path);
  return readdirSync("/dev/fd").filter((descriptor) => {
    try {
      const open = fstatSync(Number(descriptor));
      return open.dev === dev && open.ino === ino;
    } catch {
      // The listing includes its own descriptor, which is closed by now.
      return false;
    }
  }).length;
}

function fileSource(name, text, documentFor) {
  const path = join(folderWith({ [name]: text }), name);
  return { document: documentFor(path), connections: () => timesOpen(path) };
}

const files = { count: BATCH_ITEMS * 3, canHang: false };

conformance("A JSONL file", {
  ...files,
  setUp: (records) => fileSource("in.jsonl", jsonl(records), (input) => ({ driver: { kind: "jsonl", input } })),
});

conformance("Kafka's mvp_file", {
  ...files,
  repeats: true,
  setUp: (records) =>
    fileSource("in.jsonl", jsonl(records), (mvp_input) => kafkaInterface(0, { mode: "mvp_file", mvp_input })),
});
