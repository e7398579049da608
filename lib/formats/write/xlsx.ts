import { Readable } from "node:stream";
import { ZipFile } from "yazl";
import type { Row } from "./columns.ts";
import { tableWriter } from "./table.ts";
import { workbookParts } from "./xlsx-parts.ts";
import { SheetWriter } from "./xlsx-sheet.ts";

/** Excel's rows, less the header. More records go on to further sheets. */
const RECORDS_PER_SHEET = 1_048_575;

/** Each call of the result gives the XML of the next sheet. */
function sheetReader(writer: SheetWriter, groups: AsyncIterator<Row[]>): () => AsyncGenerator<string> {
  let waiting: Row[] = [];
  return async function* nextSheet() {
    yield writer.open();
    for (let room = RECORDS_PER_SHEET; room > 0; ) {
      if (waiting.length === 0) {
        const next = await groups.next();
        if (next.done) break;
        waiting = next.value;
      }
      const rows = waiting.splice(0, room);
      room -= rows.length;
      yield rows.map((row) => writer.row(row)).join("");
    }
    yield writer.close();
  };
}

export const writeXlsx = tableWriter({ label: "XLSX" }, async function* write({ columns, rowCount, groups }) {
  const sheetCount = Math.max(1, Math.ceil(rowCount / RECORDS_PER_SHEET));
  const sheetPaths = Array.from({ length: sheetCount }, (_, index) => `worksheets/sheet${index + 1}.xml`);
  const nextSheet = sheetReader(new SheetWriter(columns), groups[Symbol.asyncIterator]());
  const zip = new ZipFile();
  const output = zip.outputStream as Readable;
  const fail = (error: Error): void => void output.destroy(error);
  zip.on("error", fail);
  for (const [path, xml] of workbookParts(sheetPaths)) zip.addBuffer(Buffer.from(xml), path);
  for (const path of sheetPaths) {
    zip.addReadStreamLazy(`xl/${path}`, (give) =>
      give(null, Readable.from(nextSheet(), { objectMode: false }).on("error", fail)),
    );
  }
  zip.end();
  yield* output;
});
