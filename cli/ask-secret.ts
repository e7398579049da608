import { createInterface } from "node:readline/promises";
import { Writable } from "node:stream";
import { decodeValue, MAX_DOCUMENT_BYTES } from "../lib/interface/document.ts";

async function readPiped(): Promise<string> {
  let bytes = Buffer.alloc(0);
  for await (const chunk of process.stdin) {
    bytes = Buffer.concat([bytes, chunk]);
    if (bytes.length > MAX_DOCUMENT_BYTES) break;
  }
  return decodeValue(bytes, "Standard input").replace(/\r\n?/g, "\n");
}

/** Asks at the terminal without showing what is typed, or else reads standard input. */
export async function askSecret(prompt: string): Promise<string> {
  if (!process.stdin.isTTY) return readPiped();
  const muted = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = createInterface({ input: process.stdin, output: muted, terminal: true });
  process.stderr.write(`${prompt}: `);
  try {
    return await terminal.question("");
  } finally {
    terminal.close();
    process.stderr.write("\n");
  }
}
