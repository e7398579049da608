import { connect, type Pool, type Sql } from "../../../db/connect.ts";
import { abortable } from "../../base/abortable.ts";
import { type Issue, RootlineError } from "../../base/errors.ts";
import type { Counts } from "../../record/counts.ts";
import type { PlainJson } from "../../record/exact-json.ts";
import { json, onlyRow } from "../values.ts";
import { RUNS_CHANNEL } from "./queue.ts";
import { PROCESS_LOST, WRITER_LOCK } from "./reap.ts";
import type { Run, RunError, RunStatus } from "./select.ts";

interface Claim {
  token: number;
  pid: number;
  headSeq: number;
  checkpoint: PlainJson;
}

/** What one batch adds to its pipeline and its run. */
export interface Progress {
  headSeq: number;
  recordsAdded: number;
  deadLettersOpened: number;
  checkpoint: PlainJson | undefined;
  /** The run's totals so far. */
  counts: Counts;
  tallies: Record<string, number>;
}

export interface Ending {
  status: RunStatus;
  error: RunError | null;
  warnings: readonly Issue[];
}

/** A commit that Postgres has not worked on for this long has lost its connection without being told. */
const SILENCE_MS = 20_000;
const STATEMENT_SECONDS = 300;

const CONNECTION_SETTINGS = {
  application_name: "rootline writer",
  // A commit that stalls may hold its run's row, which the heartbeat that would notice has to write.
  idle_in_transaction_session_timeout: SILENCE_MS,
  // A new pipeline has no statistics yet, and the planner would then scan its whole log for each look-up.
  enable_sort: "off",
  enable_seqscan: "off",
};

export function writerLost(): RootlineError {
  return new RootlineError(PROCESS_LOST.code, PROCESS_LOST.message);
}

async function startRun(sql: Sql, { id, pipelineId }: Run): Promise<Claim | undefined> {
  const [claim] = await sql<Claim[]>`
    update pipeline_states set writer_token = writer_token + 1 where pipeline_id = ${pipelineId}
    returning writer_token as token, pg_backend_pid() as pid, head_seq, checkpoint`;
  if (!claim) return undefined;
  await sql`
    update runs set status = 'failed', finished_at = now(), error = ${json(sql, PROCESS_LOST)}
    where pipeline_id = ${pipelineId} and status = 'running'`;
  const started = await sql`
    update runs set status = 'running', started_at = now(), heartbeat_at = now(),
      start_seq = ${claim.headSeq}, end_seq = ${claim.headSeq}
    where id = ${id} and status = 'queued'`;
  return started.count === 1 ? claim : undefined;
}

async function lockAndStart(connection: Pool, run: Run): Promise<Claim | undefined> {
  const rows = await connection<{ locked: boolean }[]>`
    select pg_try_advisory_lock(${WRITER_LOCK}, ${run.pipelineId}) as locked`;
  return onlyRow(rows).locked ? connection.begin((sql) => startRun(sql, run)) : undefined;
}

/** Ends a run that is still going. It needs no writer, whose connection may be the thing that failed. */
export async function finishRun(sql: Sql, runId: number, { status, error, warnings }: Ending): Promise<void> {
  await sql`
    update runs set status = ${status}, finished_at = now(), error = ${json(sql, error)}, warnings = ${json(sql, warnings)}
    where id = ${runId} and status in ('queued', 'running')`;
}

/**
 * A pipeline's one writer. It holds an advisory lock on a connection of its own, which Postgres frees when the
 * process dies, and a token that each commit checks, which shuts out a writer that stalled and was replaced.
 */
export class Writer {
  readonly runId: number;
  readonly pipelineId: number;
  /** The end of the log when the run began. */
  readonly startSeq: number;
  readonly startCheckpoint: PlainJson;
  /** Aborts when the connection is lost. */
  readonly lost: AbortSignal;
  private readonly connection: Pool;
  private readonly claim: Claim;
  private committingSince = Number.POSITIVE_INFINITY;

  private constructor(run: Run, connection: Pool, claim: Claim, lost: AbortSignal) {
    this.runId = run.id;
    this.pipelineId = run.pipelineId;
    this.startSeq = claim.headSeq;
    this.startCheckpoint = claim.checkpoint;
    this.lost = lost;
    this.connection = connection;
    this.claim = claim;
  }

  /** Starts a queued run. Undefined when another writer has the pipeline, or the run no longer waits. */
  static async open(url: string, run: Run): Promise<Writer | undefined> {
    const lost = new AbortController();
    const connection = connect(url, {
      max: 1,
      idle_timeout: 0,
      max_lifetime: null,
      query_timeout: STATEMENT_SECONDS,
      onclose: () => lost.abort(writerLost()),
      connection: CONNECTION_SETTINGS,
    });
    let claim: Claim | undefined;
    try {
      claim = await abortable(lockAndStart(connection, run), AbortSignal.timeout(SILENCE_MS));
    } finally {
      if (!claim) await connection.end({ timeout: 1 });
    }
    return claim && new Writer(run, connection, claim, lost.signal);
  }

  /** Runs one batch's transaction. `write` gets the end of the log, and its progress commits with what it wrote. */
  async commit<Result extends Progress>(write: (sql: Sql, headSeq: number) => Promise<Result>): Promise<Result> {
    this.committingSince = performance.now();
    // postgres.js keeps a transaction's callback until the next full collection, which must not keep the batch too.
    const pending = [write];
    const committing = this.connection.begin(async (sql) => {
      const work = pending.pop();
      const [state] = await sql<{ headSeq: number }[]>`
        select head_seq from pipeline_states
        where pipeline_id = ${this.pipelineId} and writer_token = ${this.claim.token} and pg_backend_pid() = ${this.claim.pid}
        for update`;
      if (!state || !work) throw writerLost();
      const progress = await work(sql, state.headSeq);
      await this.saveProgress(sql, progress);
      return { progress };
    });
    try {
      return (await committing).progress;
    } finally {
      this.committingSince = Number.POSITIVE_INFINITY;
    }
  }

  /** Asks, on another connection, whether a slow commit and its backend are each waiting for the other. */
  async isCutOff(sql: Sql): Promise<boolean> {
    if (performance.now() - this.committingSince < SILENCE_MS) return false;
    // A backend in mid-COPY also waits for its client, and may do so for long on a slow link.
    const working = await sql`
      select from pg_stat_activity
      where pid = ${this.claim.pid} and (state = 'disabled' or state_change > now() - interval '1 ms' *
        case state when 'active' then ${STATEMENT_SECONDS * 1000}::int else ${SILENCE_MS}::int end)`;
    return working.length === 0;
  }

  /** Drops the connection, which fails the commit in flight. If Postgres does not hear of it, the reaper closes it. */
  abandon(): Promise<void> {
    return this.connection.end({ timeout: 0 });
  }

  private async saveProgress(sql: Sql, progress: Progress): Promise<void> {
    const { headSeq, recordsAdded, deadLettersOpened, checkpoint, counts, tallies } = progress;
    await sql`
      with state as (
        update pipeline_states
        set head_seq = ${headSeq}, record_count = record_count + ${recordsAdded},
          open_dead_letters = open_dead_letters + ${deadLettersOpened},
          checkpoint = ${checkpoint === undefined ? sql`checkpoint` : json(sql, checkpoint)}
        where pipeline_id = ${this.pipelineId}
      )
      update runs set end_seq = ${headSeq}, counts = ${json(sql, counts)}, tallies = ${json(sql, tallies)}, heartbeat_at = now()
      where id = ${this.runId}`;
  }

  /** Frees the pipeline for the next run. */
  async close(): Promise<void> {
    if (!this.lost.aborted) {
      const unlocking = this.connection`select pg_advisory_unlock_all(), pg_notify(${RUNS_CHANNEL}, '')`;
      await abortable(unlocking, AbortSignal.timeout(SILENCE_MS)).catch(() => {});
    }
    await this.connection.end({ timeout: 1 });
  }
}
