import { addPipeline } from "../../lib/ops/pipelines/add.ts";
import { filePipeline, newCompany, pipelineHandle } from "./store.ts";

export function mergeDocument(name, merge, contract = {}) {
  return { name, version: "v1", driver: { kind: "merge", merge }, ...contract };
}

/** A company with a file pipeline for each name, loaded with its records. They detect deletions. */
export async function companyWith(session, sources) {
  const company = await newCompany(session);
  const pipelines = {};
  for (const [name, records] of Object.entries(sources)) {
    pipelines[name] = await filePipeline(session, { detect_deletes: true }, { company, name });
    await pipelines[name].load(records);
  }
  /** Adds or changes a merge. `records` gives its current payloads as exact text, by key. */
  async function merge(name, settings, contract = {}) {
    const { id } = await addPipeline(session, {
      company,
      document: mergeDocument(name, settings, contract),
      approve: true,
    });
    const handle = pipelineHandle(session, company, name);
    async function records() {
      const payloads = await handle.payloads();
      return Object.fromEntries((await handle.envelopes()).map(({ record_id }, index) => [record_id, payloads[index]]));
    }
    return { ...handle, id, records };
  }
  return { company, merge, ...pipelines };
}
