import { plural } from "../../lib/base/plural.ts";
import { readDocument } from "../../lib/interface/document.ts";
import { addSink } from "../../lib/ops/sinks/add.ts";
import { deleteSink } from "../../lib/ops/sinks/delete.ts";
import { listSinks } from "../../lib/ops/sinks/list.ts";
import { withAbsoluteSinkPaths } from "../../lib/ops/sinks/paths.ts";
import { pauseSink, resumeSink } from "../../lib/ops/sinks/pause.ts";
import { rewindSink } from "../../lib/ops/sinks/rewind.ts";
import { discardSetAside, listSetAside, retrySetAside } from "../../lib/ops/sinks/set-aside.ts";
import { testSink } from "../../lib/ops/sinks/test.ts";
import { parseSink } from "../../lib/sinks/kinds.ts";
import type { SinkDocument } from "../../lib/store/sinks/select.ts";
import type { RewindFlags, SetAsideFlags } from "../commands/sink.ts";
import type { JsonFlag } from "../flags.ts";
import { note, print, printTable } from "../print.ts";
import { localTime, report } from "../report.ts";
import { withSession } from "../session.ts";

interface SinkRef {
  company: string;
  sink: string;
}

interface IdFlags extends JsonFlag {
  id?: number[];
}

export async function add(company: string, file: string, flags: JsonFlag): Promise<void> {
  const given = await readDocument(file);
  parseSink(given, file);
  const document = withAbsoluteSinkPaths(given as SinkDocument, process.cwd());
  report(flags, await withSession((session) => addSink(session, { company, document })), (sink) => {
    print(`${sink.created ? "Added" : "Updated"} ${sink.name}, with ${plural(sink.lag, "record")} to deliver.`);
    if (sink.secrets.length > 0) note(`Its credentials are kept as the secrets ${sink.secrets.join(", ")}.`);
    if (sink.created)
      note(`A runner delivers them. Check the receiver with: rootline sink test ${company} ${sink.name}`);
  });
}

export async function list(company: string, flags: JsonFlag): Promise<void> {
  report(flags, await withSession((session) => listSinks(session, { company })), (sinks) => {
    if (sinks.length === 0) return note(`There are no sinks yet. Add one with: rootline sink add ${company} SINK_FILE`);
    printTable(
      ["SINK", "KIND", "STATUS", "LAG", "DELIVERED", "SET ASIDE", "LAST DELIVERY", "DESTINATION"],
      sinks.map((sink) => [
        sink.name,
        sink.kind,
        sink.status.replace("_", " "),
        sink.lag,
        sink.delivered,
        sink.setAside,
        localTime(sink.lastDeliveredAt),
        sink.destination,
      ]),
    );
    for (const { name, lastError, lastErrorAt } of sinks) {
      if (lastError) print(`\nThe last error of ${name}, at ${localTime(lastErrorAt)}: ${lastError.message}`);
    }
  });
}

export async function test(ref: SinkRef, flags: JsonFlag): Promise<void> {
  report(flags, await withSession((session) => testSink(session, ref)), ({ message }) => print(message));
}

export async function pause(ref: SinkRef): Promise<void> {
  await withSession((session) => pauseSink(session, ref));
  print(`Paused ${ref.sink}.`);
}

export async function resume(ref: SinkRef): Promise<void> {
  await withSession((session) => resumeSink(session, ref));
  print(`Resumed ${ref.sink}.`);
}

export async function rewind(ref: SinkRef, flags: RewindFlags): Promise<void> {
  const input = { ...ref, pipeline: flags.pipeline, since: flags.since };
  report(flags, await withSession((session) => rewindSink(session, input)), ({ lag }) =>
    print(`Rewound ${ref.sink}, which has ${plural(lag, "record")} to deliver.`),
  );
}

export async function setAside(ref: SinkRef, flags: SetAsideFlags): Promise<void> {
  const page = await withSession((session) => listSetAside(session, { ...ref, cursor: flags.before }));
  report(flags, page, ({ items, next }) => {
    if (items.length === 0) return note("No record is set aside.");
    printTable(
      ["ID", "PIPELINE", "RECORD", "REFUSED", "REASON"],
      items.map((item) => [item.id, item.pipeline, item.recordId, localTime(item.refusedAt), item.error.message]),
    );
    if (next) note(`There are more. Add: --before ${next}`);
  });
}

export async function retry(ref: SinkRef, flags: IdFlags): Promise<void> {
  const result = await withSession((session) => retrySetAside(session, { ...ref, ids: flags.id }));
  report(flags, result, ({ count }) => print(`Queued ${plural(count, "record")} to be sent again.`));
}

export async function discard(ref: SinkRef, flags: IdFlags): Promise<void> {
  const result = await withSession((session) => discardSetAside(session, { ...ref, ids: flags.id }));
  report(flags, result, ({ count }) => print(`Discarded ${plural(count, "record")}.`));
}

export async function remove(ref: SinkRef): Promise<void> {
  await withSession((session) => deleteSink(session, ref));
  print(`Deleted ${ref.sink}.`);
}
