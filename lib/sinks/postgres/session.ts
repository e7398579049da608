import postgres from "postgres";
import { RootlineError } from "../../base/errors.ts";
import { Link } from "../../clients/database/link.ts";
import { postgresClient } from "../../clients/database/postgres-client.ts";
import { postgresError } from "../../clients/database/postgres-errors.ts";
import { serverOf } from "../../clients/database/server.ts";
import { Refusal, type SinkContext } from "../sink.ts";
import type { PostgresSettings } from "./settings.ts";

/** By SQLSTATE: a value that does not fit, a broken constraint, an index entry too large, a trigger's exception. */
const ROW_AT_FAULT = /^(?:22|23|54000|P0001)/;
const TABLE_AT_FAULT = /^(?:42|3F|25006|0A|57014)/;

/** One connection to the receiving database, whose every wait has a deadline and every error is a sentence. */
export class PostgresSession {
  readonly label: string;
  private readonly link: Link;
  private readonly sql: postgres.Sql;
  private running: { cancel(): unknown } | undefined;

  constructor(settings: PostgresSettings, context: SinkContext) {
    this.link = new Link(serverOf(settings), settings.timeout_ms, context);
    this.sql = postgresClient(this.link);
    this.label = this.link.server.label;
  }

  async query<Row extends object>(text: string, values: string[] = []): Promise<postgres.RowList<Row[]>> {
    const query = this.sql.unsafe<Row[]>(text, values);
    this.running = query;
    try {
      const rows = await this.link.wait(query);
      this.running = undefined;
      return rows;
    } catch (error) {
      throw this.explain(error);
    }
  }

  async close(): Promise<void> {
    // A statement that waits for a lock would otherwise run later, out of its turn.
    await this.link.close(async () => {
      await this.running?.cancel();
      await this.sql.end({ timeout: 0 });
    });
    await this.sql.end({ timeout: 0 });
  }

  private explain(error: unknown): RootlineError {
    if (!(error instanceof postgres.PostgresError)) return postgresError(error, this.link);
    const said = error.message.replace(/\.$/, "");
    if (ROW_AT_FAULT.test(error.code)) return new Refusal("ROW_REFUSED", `${this.label} refused the row: ${said}.`);
    if (!TABLE_AT_FAULT.test(error.code)) return postgresError(error, this.link);
    const message = `${this.label} cannot write the table: ${said}. Check its columns, its primary key and the user's rights.`;
    return new RootlineError("SINK_TABLE_UNWRITABLE", message);
  }
}
