import { parseDocument } from "../../lib/interface/document.ts";
import { getCheckpoint, setCheckpoint } from "../../lib/ops/pipelines/checkpoint.ts";
import type { Checkpoint } from "../../lib/sources/incremental.ts";
import type { CheckpointFlags } from "../commands/pipeline.ts";
import { printJson } from "../print.ts";
import { withSession } from "../session.ts";

async function wanted({ cursor, set, reset }: CheckpointFlags): Promise<Checkpoint | null | undefined> {
  if (reset) return null;
  if (set !== undefined) return (await parseDocument(set, "--set")) as Checkpoint;
  return cursor === undefined ? undefined : { cursor };
}

export async function showOrSet(company: string, pipeline: string, flags: CheckpointFlags): Promise<void> {
  const checkpoint = await wanted(flags);
  const result = await withSession<{ checkpoint: unknown }>((session) =>
    checkpoint === undefined
      ? getCheckpoint(session, { company, pipeline })
      : setCheckpoint(session, { company, pipeline, checkpoint }),
  );
  printJson(result.checkpoint);
}
