import { invalid } from "../../interface/validate.ts";
import { FILE_KINDS } from "../../sources/file/driver.ts";
import { localFiles } from "../../sources/local-files.ts";
import type { Interface } from "../../sources/parse-interface.ts";

/** `rootline run` can take its input from a flag or a pipe. A pipeline runs unattended, so it cannot. */
export function assertHasInput(spec: Interface): void {
  const files = localFiles(spec);
  const lacksInput = FILE_KINDS.includes(spec.driver.kind) && files.length === 0 && !("upload" in spec.driver);
  const path = lacksInput ? "/driver/input" : files.find((file) => file.path === "-")?.pointer;
  if (path)
    throw invalid("The interface", [
      { code: "INPUT_REQUIRED", path, message: "A pipeline needs the path of a file here, or an upload." },
    ]);
}
