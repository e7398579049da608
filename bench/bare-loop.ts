// The baseline of the file commands: parse each line of each input, and write it back.
import { once } from "node:events";
import { createReadStream, createWriteStream } from "node:fs";
import { createInterface } from "node:readline";

const [outputPath = "", ...inputs] = process.argv.slice(2);
const output = createWriteStream(outputPath);
for (const input of inputs) {
  for await (const line of createInterface({ input: createReadStream(input) })) {
    if (!output.write(`${JSON.stringify(JSON.parse(line))}\n`)) await once(output, "drain");
  }
}
await once(output.end(), "close");
