import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { localFiles } from "../../../lib/sources/local-files.ts";
import { parseInterface } from "../../../lib/sources/parse-interface.ts";
import { folderWith } from "../../support/folder.ts";
import { readSource } from "../../support/source.ts";
import { numbers } from "./support.ts";

const KAFKA = { brokers: ["broker:9092"], topic: "t", group_id: "g", format: "json", mvp_input: "in.jsonl" };
const NATS = { servers: ["nats://broker"], stream: "s", durable: "d" };
const document = (stream) => ({ name: "n", version: "v1", driver: { kind: "stream", stream } });
const kafka = (settings) => ({ source: "kafka", kafka: { ...KAFKA, ...settings } });
const nats = (settings) => ({ source: "nats", nats: { ...NATS, ...settings } });

async function problems(stream) {
  const error = await parseInterface(document(stream)).catch((thrown) => thrown);
  return error.issues.map(({ code, path }) => `${code} ${path.replace("/driver/stream", "")}`);
}

describe("stream settings", () => {
  test("have ROOTSYS's defaults", async () => {
    const { driver } = await parseInterface(document(kafka({ checkpoint_file: null })));
    expect(driver.stream.kafka).toMatchObject({ mode: "mvp_file", max_batch_records: 500, start_offset: "latest" });
  });

  test.for([
    [{ source: "kafka" }, "STREAM_KAFKA_CONFIG_REQUIRED /kafka"],
    [{ source: "nats" }, "STREAM_NATS_CONFIG_REQUIRED /nats"],
    [{ ...nats(), kafka: KAFKA }, "STREAM_KAFKA_UNEXPECTED /kafka"],
    [kafka({ brokers: [] }), "STREAM_KAFKA_BROKERS_REQUIRED /kafka/brokers"],
    [kafka({ brokers: ["a", " "] }), "STREAM_KAFKA_BROKER_EMPTY /kafka/brokers/1"],
    [kafka({ format: "unknown" }), "STREAM_KAFKA_FORMAT_REQUIRED /kafka/format"],
    [kafka({ format: null }), "STREAM_KAFKA_FORMAT_REQUIRED /kafka/format"],
    [kafka({ format: "avro" }), "INVALID_VALUE /kafka/format"],
    [kafka({ mvp_input: null }), "STREAM_KAFKA_MVP_INPUT_EMPTY /kafka/mvp_input"],
    [kafka({ mode: "live", checkpoint_file: " " }), "STREAM_KAFKA_CHECKPOINT_FILE_EMPTY /kafka/checkpoint_file"],
    [kafka({ tls: { cert_file: "c.pem" } }), "TLS_KEY_PAIR_INCOMPLETE /kafka/tls/key_file"],
    [nats({ durable: "a.b" }), "STREAM_NATS_DURABLE_INVALID /nats/durable"],
    [nats({ password: "p" }), "NATS_USERNAME_REQUIRED /nats/username"],
    [nats({ username: "u", token: "t" }), "NATS_LOGIN_CONFLICT /nats/token"],
  ])("refuse %j", async ([stream, problem]) => {
    expect(await problems(stream)).toEqual([problem]);
  });

  test("report every problem at once", async () => {
    const wrong = { topic: "", group_id: " ", max_batch_records: 0, poll_timeout_ms: 0, mvp_input: "", topik: 1 };
    expect((await problems(kafka(wrong))).sort()).toEqual([
      "STREAM_KAFKA_GROUP_ID_EMPTY /kafka/group_id",
      "STREAM_KAFKA_MAX_BATCH_INVALID /kafka/max_batch_records",
      "STREAM_KAFKA_MVP_INPUT_EMPTY /kafka/mvp_input",
      "STREAM_KAFKA_POLL_TIMEOUT_INVALID /kafka/poll_timeout_ms",
      "STREAM_KAFKA_TOPIC_EMPTY /kafka/topic",
      "UNKNOWN_KEY /kafka/topik",
    ]);
  });

  test("name only the files that the mode uses", async () => {
    const files = async (stream) => localFiles(await parseInterface(document(stream))).map(({ path }) => path);
    const both = { checkpoint_file: "at.json", tls: { ca_file: "ca.pem" } };
    expect(await files(kafka(both))).toEqual(["in.jsonl"]);
    expect(await files(kafka({ ...both, mode: "live" }))).toEqual(["at.json", "ca.pem"]);
    expect(await files(nats({ credentials_file: "u.creds" }))).toEqual(["u.creds"]);
  });
});

describe("mvp_file", () => {
  function mvp(content, settings) {
    return document(kafka({ mvp_input: join(folderWith({ "in.dat": content }), "in.dat"), ...settings }));
  }

  test("reads the whole file in batches of max_batch_records, and from the top each time", async () => {
    const interfaceDocument = mvp(numbers(1, 25).join("\n"), { max_batch_records: 10 });
    const first = await readSource(interfaceDocument);
    expect(first.batches.map(({ items }) => items.length)).toEqual([10, 10, 5]);
    expect(first.whole).toBe(false);
    expect((await readSource(interfaceDocument, { checkpoint: first.checkpoint })).texts).toEqual(numbers(1, 25));
  });

  test.for([
    ["json", "application/x-ndjson", ["Json", "Json"]],
    ["text", "text/plain", ["Text", "Text"]],
    ["binary", "application/octet-stream", ["Binary"]],
  ])("reads %s as the file driver does", async ([format, content_type, kinds]) => {
    const { batches, items } = await readSource(mvp("1\n2\n", { format }));
    expect(items.map(({ payload }) => payload.kind)).toEqual(kinds);
    const source_details = { source_type: "file" };
    expect(batches[0].metadata).toMatchObject({ content_type, filename: "in.dat", source_details });
  });
});
