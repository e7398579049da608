import { join } from "node:path";
import { interfaceFor, type Row, record, writeJsonl } from "./data.ts";
import { assertCount, type Measure, type Result, type Setting } from "./measure.ts";
import { scratchStore } from "./scratch-store.ts";

const CHANGED_ROWS = 100;

function good(index: number): Row {
  return { ...record(index), line: "Line 1" };
}

/** The same keys with other field names, so that a joined record holds both sides. */
function counterpart(index: number): Row {
  const { defect_id = null, lot_id = null, line = null, ...rest } = good(index);
  return {
    defect_id,
    lot_id,
    line,
    ...Object.fromEntries(Object.entries(rest).map(([name, value]) => [`q_${name}`, value])),
  };
}

export async function benchJoin({ folder, records, repeats }: Setting): Promise<Result[]> {
  const each = records / 2;
  const left = await writeJsonl(join(folder, "left.jsonl"), each, good);
  const right = await writeJsonl(join(folder, "right.jsonl"), each, counterpart);
  const edits = await writeJsonl(join(folder, "edits.jsonl"), CHANGED_ROWS, (index) => ({
    ...good((index * each) / CHANGED_ROWS),
    qty: 0,
  }));
  const inputs = ["mes", "qms"].map((pipeline) => ({ pipeline, key_paths: ["/defect_id"] }));
  const [loads, joins, changes]: [Measure[], Measure[], Measure[]] = [[], [], []];

  for (let round = 0; round < repeats; round++) {
    await using store = await scratchStore();
    await store.add(interfaceFor("mes", { kind: "jsonl", input: left }));
    await store.add(interfaceFor("qms", { kind: "jsonl", input: right }));
    await store.add({ name: "defects", version: "v1", driver: { kind: "merge", merge: { mode: "join", inputs } } });
    const [first, second] = [await store.run("mes"), await store.run("qms")];
    loads.push({ ...first, seconds: first.seconds + second.seconds });
    const joined = await store.run("defects");
    assertCount("Joined records", joined.counts.new, each);
    joins.push(joined);

    await store.add(interfaceFor("mes", { kind: "jsonl", input: edits }));
    await store.run("mes");
    const changed = await store.run("defects");
    assertCount("Changed records", changed.counts.changed, CHANGED_ROWS);
    changes.push({ ...changed, seconds: changed.runSeconds });
  }
  return [
    {
      work: `First join of two pipelines of ${each.toLocaleString("en")}`,
      ours: joins,
      baseline: { name: "loading both", runs: loads },
    },
    { work: `That join after ${CHANGED_ROWS} rows change`, ours: changes, note: "run time, without start-up" },
  ];
}
