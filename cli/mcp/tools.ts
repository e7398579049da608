import { z } from "zod";
import { listCompanies } from "../../lib/ops/companies/list.ts";
import { browseDeadLetters, groupDeadLetters } from "../../lib/ops/dead-letters/browse.ts";
import { getDeadLetter } from "../../lib/ops/dead-letters/get.ts";
import { replayDeadLetters } from "../../lib/ops/dead-letters/replay.ts";
import { listHealth } from "../../lib/ops/health/list.ts";
import { getPipeline } from "../../lib/ops/pipelines/list.ts";
import { runPipeline } from "../../lib/ops/pipelines/run.ts";
import { getRecord } from "../../lib/ops/records/get.ts";
import { searchRecords } from "../../lib/ops/records/search.ts";
import { getRun } from "../../lib/ops/runs/get.ts";
import { listRuns } from "../../lib/ops/runs/list.ts";
import type { Session } from "../../lib/ops/session.ts";
import type { Run } from "../../lib/ops/types.ts";
import type { Verb } from "../../lib/ops/verb.ts";
import type { RunStarter } from "./run-starter.ts";

type Input = Record<string, unknown>;

export interface Tool {
  name: string;
  description: string;
  inputSchema: z.ZodObject;
  call(session: Session, input: Input): Promise<unknown>;
}

const company = z.string().describe("The company's slug, from list_companies.");
const limit = z.int().min(1).max(100).default(20).describe("The most items to return. Large ones make a page shorter.");

/** The verb parses its input again, so a field's transform is left to it. */
function companyTool(name: string, verb: Verb<never, unknown>): Tool {
  const { summary, input } = verb.spec;
  const fields = Object.entries(input.shape).map(([key, field]) => [
    key,
    field instanceof z.ZodPipe ? field.in : field,
  ]);
  const inputSchema = z.strictObject({
    company,
    ...Object.fromEntries(fields),
    ...("limit" in input.shape && { limit }),
  });
  return { name, description: summary, inputSchema, call: (session, given) => verb(session, given as never) };
}

/** A line for each pipeline, so that a company with hundreds still fits a few answers. */
async function pageOfHealth(session: Session, input: Input): Promise<unknown> {
  const { company, cursor = 0, limit } = input as { company: string; cursor?: number; limit: number };
  const all = await listHealth(session, { company });
  const items = all.slice(cursor, cursor + limit).map((pipeline) => {
    const { name, driverKind, health, recordCount, openDeadLetters, paused, nextRunAt, lastRun } = pipeline;
    const last = lastRun && { id: lastRun.id, status: lastRun.status, finishedAt: lastRun.finishedAt };
    return { name, driverKind, health, recordCount, openDeadLetters, paused, nextRunAt, lastRun: last };
  });
  return { items, next: cursor + limit < all.length ? cursor + limit : null };
}

export const READING_TOOLS: Tool[] = [
  {
    name: "list_companies",
    description: listCompanies.spec.summary,
    inputSchema: z.strictObject({}),
    call: async (session) => (await listCompanies(session, {})).map(({ slug, name }) => ({ slug, name })),
  },
  {
    name: "list_pipelines",
    description: listHealth.spec.summary,
    inputSchema: z.strictObject({ company, cursor: z.int().min(1).optional(), limit }),
    call: pageOfHealth,
  },
  companyTool("get_pipeline", getPipeline),
  companyTool("search_records", searchRecords),
  companyTool("get_record_history", getRecord),
  companyTool("list_runs", listRuns),
  companyTool("get_run", getRun),
  companyTool("group_dead_letters", groupDeadLetters),
  companyTool("list_dead_letters", browseDeadLetters),
  companyTool("get_dead_letter", getDeadLetter),
];

export function writingTools(runs: RunStarter): Tool[] {
  function runTool(name: string, verb: Verb<never, Run>): Tool {
    const tool = companyTool(name, verb);
    return {
      ...tool,
      description: `${tool.description} It waits a while for the end; follow a longer run with get_run.`,
      call: (session, input) => runs.start(session, String(input.company), (own) => verb(own, input as never)),
    };
  }
  return [runTool("run_pipeline", runPipeline), runTool("replay_dead_letters", replayDeadLetters)];
}
