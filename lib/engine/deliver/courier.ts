import type { Sql } from "../../../db/connect.ts";
import { RootlineError } from "../../base/errors.ts";
import type { OpenSink } from "../../sinks/open.ts";
import { type Message, Refusal, type SinkSettings, TOO_LARGE } from "../../sinks/sink.ts";
import { selectVersions } from "../../store/records/read-log.ts";
import type { Progress } from "../../store/sinks/progress.ts";
import { type Route, selectRoutes } from "../../store/sinks/routes.ts";
import { selectRetries } from "../../store/sinks/set-aside.ts";
import type { HeldLease } from "./held-lease.ts";
import { toMessages } from "./messages.ts";

interface Parts {
  sql: Sql;
  held: HeldLease;
  outlet: OpenSink;
  settings: SinkSettings;
  salt: string;
}

/** Carries pages of the logs to one open sink, and saves the cursor after each batch that arrives. */
export class Courier {
  private readonly parts: Parts;
  private refusalsInARow: number;

  constructor(parts: Parts) {
    this.parts = parts;
    this.refusalsInARow = parts.held.lease.refusalsInARow;
  }

  /** Gives each pipeline one turn, so that a long backlog holds up no other. Tells whether any had work. */
  async round(): Promise<boolean> {
    const { sql, held } = this.parts;
    const routes = await selectRoutes(sql, held.lease.id);
    for (const route of routes) {
      if (route.hasRetries) await this.sendRetries(route);
      if (route.cursor < route.headSeq) await this.sendPage(route);
    }
    return routes.some((route) => route.hasRetries || route.cursor < route.headSeq);
  }

  private async sendPage(route: Route): Promise<void> {
    const { sql, settings, salt } = this.parts;
    const query = { where: sql`v.seq > ${route.cursor}`, order: "oldest", limit: settings.batch_size } as const;
    await this.send(route, toMessages(salt, route, await selectVersions(sql, route.pipelineId, query)));
  }

  private async sendRetries(route: Route): Promise<void> {
    const { sql, held, settings, salt } = this.parts;
    const versions = await selectRetries(sql, held.lease.id, route.pipelineId, settings.batch_size);
    const { superseded, due = [] } = Object.groupBy(versions, ({ replacedBy }) =>
      replacedBy !== null && replacedBy <= route.cursor ? "superseded" : "due",
    );
    if (superseded) await this.save(route, superseded, { delivered: 0 });
    await this.send(route, toMessages(salt, route, due));
  }

  /** Halves a batch that is refused, until the message at fault stands alone. */
  private async send(route: Route, messages: readonly Message[]): Promise<void> {
    const [first] = messages;
    if (!first) return;
    await this.parts.held.renew();
    try {
      await this.parts.outlet.send(messages);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (messages.length === 1) return this.setAside(route, first, error);
      await this.send(route, messages.slice(0, messages.length >> 1));
      return this.send(route, messages.slice(messages.length >> 1));
    }
    this.refusalsInARow = 0;
    await this.save(route, messages, { delivered: messages.length });
  }

  private async setAside(route: Route, refused: Message, { code, message }: Refusal): Promise<void> {
    const { seq, recordId } = refused;
    const isRetry = seq <= route.cursor;
    if (code !== TOO_LARGE && !isRetry && ++this.refusalsInARow > this.parts.settings.max_refusals) {
      const text = `${message} It has refused ${this.refusalsInARow} records in a row, so no more are set aside. Mend the receiver or the sink, or raise max_refusals.`;
      throw new RootlineError("SINK_REFUSES_ALL", text);
    }
    await this.save(route, [refused], { delivered: 0, refused: { seq, recordId, error: { code, message } } });
  }

  private save(
    { pipelineId }: Route,
    versions: readonly { seq: number }[],
    outcome: Pick<Progress, "delivered" | "refused">,
  ): Promise<void> {
    const seqs = versions.map(({ seq }) => seq);
    return this.parts.held.save({ pipelineId, seqs, refusalsInARow: this.refusalsInARow, ...outcome });
  }
}
