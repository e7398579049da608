import { dbDriver } from "./db/driver.ts";
import { binaryDriver, fileDriver, jsonlDriver, textDriver } from "./file/driver.ts";
import { mergeDriver } from "./merge/driver.ts";
import { pushDriver } from "./push/driver.ts";
import { restDriver } from "./rest/driver.ts";
import type { Driver } from "./source.ts";
import { streamDriver } from "./stream/driver.ts";

/** Every `driver.kind`. */
export const DRIVERS: Record<string, Driver> = {
  jsonl: jsonlDriver,
  text: textDriver,
  binary: binaryDriver,
  file: fileDriver,
  rest: restDriver,
  db: dbDriver,
  stream: streamDriver,
  push: pushDriver,
  merge: mergeDriver,
};
