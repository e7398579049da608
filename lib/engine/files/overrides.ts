import { RootlineError } from "../../base/errors.ts";
import type { ReadFormat } from "../../formats/read/options.ts";
import type { FileConfig } from "../../sources/file/driver.ts";
import type { DriverConfig } from "../../sources/source.ts";
import type { FileRunOptions } from "./run-options.ts";

/** The formats that are also kinds of driver, as in ROOTSYS. */
const FORMAT_KINDS = ["jsonl", "text", "binary"];

function readsFiles({ kind }: DriverConfig): boolean {
  return kind === "file" || FORMAT_KINDS.includes(kind);
}

function withFormat(driver: DriverConfig, format: ReadFormat): FileConfig {
  const { content_type, filename } = driver;
  const kept = readsFiles(driver) ? driver : { content_type, filename };
  const isOwnKind = driver.kind !== "file" && FORMAT_KINDS.includes(format);
  return isOwnKind ? { ...kept, kind: format } : { ...kept, kind: "file", format };
}

/** The driver to read with, once `--format` and `--input` have had their say. */
export function overriddenDriver(own: DriverConfig, { format, input, replay, warn }: FileRunOptions): DriverConfig {
  const driver: FileConfig = format ? withFormat(own, format) : own;
  if (input !== undefined && (replay || !readsFiles(driver))) {
    const reader = replay ? "A replay reads its dead letters" : `A ${driver.kind} driver reads no input file`;
    warn({ code: "INPUT_IGNORED", path: null, message: `${reader}, so --input is ignored.` });
  }
  if (replay || !readsFiles(driver)) return driver;
  // The shell has had its turn at --input, so nothing in it is a reference.
  const literal = input?.replaceAll("${", () => "$${");
  const chosen: FileConfig = { ...driver, input: literal ?? driver.input };
  if (chosen.input) return chosen;
  const message = "There is no file to read. Add --input FILE, or set driver.input in the interface.";
  throw new RootlineError("INPUT_MISSING", message, { kind: "invalid" });
}
