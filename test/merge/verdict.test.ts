import { join } from "node:path";
import { expect, test } from "vitest";
import { checkFix } from "../../lib/ops/dead-letters/fix.ts";
import { addPipeline } from "../../lib/ops/pipelines/add.ts";
import { folderWith } from "../support/folder.ts";
import { companyWith } from "../support/merge.ts";
import { pipelineHandle, useSession } from "../support/store.ts";

const session = useSession();

test("the verdict on a fix of an input record finds its key as a replay would: loosely only in a table's row", async () => {
  const { company, merge } = await companyWith(session, { json: [{ id: 1 }] });
  const input = join(folderWith({ "table.csv": "id,lot\n1,\n" }), "table.csv");
  const document = { name: "table", version: "v1", driver: { kind: "file", input }, record_id_paths: ["/id"] };
  await addPipeline(session, { company, document, approve: true });
  await pipelineHandle(session, company, "table").run();
  const inputs = ["json", "table", "table"].map((pipeline) => ({ pipeline, key_paths: ["/lot"] }));
  const lots = await merge("lots", { mode: "join", inputs });
  await lots.run();

  const verdicts = {};
  for (const { id, position } of await lots.deadLetters())
    verdicts[position.input] = (await checkFix(session, { company, id, text: '{"LOT":"a"}' })).result;
  expect(verdicts).toEqual({ json: "rejected", table: "merged", "table/2": "merged" });
});
