import { beforeEach, onTestFinished, vi } from "vitest";
import { deliver } from "../../lib/engine/deliver/deliver.ts";
import { addSink } from "../../lib/ops/sinks/add.ts";
import { getSink } from "../../lib/ops/sinks/list.ts";
import { listSetAside } from "../../lib/ops/sinks/set-aside.ts";
import { leaseDueSinks } from "../../lib/store/sinks/lease.ts";
import { useSession } from "./store.ts";

/** What a runner does in one round, awaited. */
export async function deliverDue({ store: { sql } }) {
  const options = { signal: new AbortController().signal, lingerMs: 0 };
  await Promise.all((await leaseDueSinks(sql)).map((lease) => deliver(sql, lease, options)));
}

/** A sink in a pipeline's company, until the test ends. `deliver` skips any backoff, and gives the sink's state. */
export async function sinkFor(session, { ref: { company } }, settings) {
  const document = { name: "out", ...settings };
  const ref = { company, sink: document.name };
  const added = await addSink(session, { company, document });
  const { sql } = session.store;
  onTestFinished(() => sql`delete from sinks where id = ${added.id}`);
  const status = () => getSink(session, ref);
  return {
    ref,
    added,
    status,
    call: (verb, input = {}) => verb(session, { ...ref, ...input }),
    edit: (changes) => addSink(session, { company, document: { ...document, ...changes } }),
    setAside: async () => (await listSetAside(session, { ...ref, limit: 1000 })).items,
    async deliver() {
      await sql`update sinks set retry_at = null where id = ${added.id}`;
      await deliverDue(session);
      return status();
    },
  };
}

export function numbered(count, fields = {}) {
  return Array.from({ length: count }, (_, index) => ({ id: index + 1, ...fields }));
}

/** A session that can keep secrets. */
export function useSinkSession() {
  beforeEach(() => void vi.stubEnv("ROOTLINE_SECRET_KEY", "a key for the sinks' tests"));
  return useSession();
}
