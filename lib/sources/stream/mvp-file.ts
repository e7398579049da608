import { binaryDriver, jsonlDriver, textDriver } from "../file/driver.ts";
import type { Source, SourceContext } from "../source.ts";
import type { KafkaSettings } from "./settings.ts";

const FILE_DRIVERS = {
  json: { kind: "jsonl", driver: jsonlDriver },
  text: { kind: "text", driver: textDriver },
  binary: { kind: "binary", driver: binaryDriver },
};

/** Reads a file in place of a topic, as the file driver of the same format does. */
export async function* readMvpFile(settings: KafkaSettings, context: SourceContext): Source {
  const { kind, driver } = FILE_DRIVERS[settings.format];
  for await (const batch of driver.read({ kind, input: settings.mvp_input }, context)) {
    const size = settings.max_batch_records;
    let start = 0;
    // The file's checkpoint lies at the end of its batch, so only the last part may carry it.
    for (; start + size < batch.items.length; start += size) {
      yield { metadata: batch.metadata, items: batch.items.slice(start, start + size) };
    }
    yield { ...batch, items: batch.items.slice(start) };
  }
  return { whole: false };
}
