import { join } from "node:path";
import { BATCH_ITEMS } from "../../../lib/sources/source.ts";
import { folderWith, jsonl } from "../../support/folder.ts";
import { kafkaInterface } from "../../support/kafka.ts";
import { timesOpen } from "../../support/times-open.ts";
import { conformance } from "./suite.ts";

function fileSource(name, text, documentFor) {
  const path = join(folderWith({ [name]: text }), name);
  return { document: documentFor(path), connections: () => timesOpen(path) };
}

const files = { count: BATCH_ITEMS * 3, canHang: false };

conformance("A JSONL file", {
  ...files,
  setUp: (records) => fileSource("in.jsonl", jsonl(records), (input) => ({ driver: { kind: "jsonl", input } })),
});

conformance("A CSV file", {
  ...files,
  setUp(records) {
    const text = `id,n\n${records.map(({ id, n }) => `${id},${n}\n`).join("")}`;
    return fileSource("in.csv", text, (input) => ({ driver: { kind: "file", input } }));
  },
});

conformance("Kafka's mvp_file", {
  ...files,
  repeats: true,
  setUp: (records) =>
    fileSource("in.jsonl", jsonl(records), (mvp_input) => kafkaInterface(0, { mode: "mvp_file", mvp_input })),
});
