import { Readable } from "node:stream";
import { addPipeline } from "../../lib/ops/pipelines/add.ts";
import { pushRecords } from "../../lib/ops/push/push.ts";
import { newCompany, pipelineHandle } from "../support/store.ts";

/** A push pipeline with the id `/id`, in a new company. */
export async function pushPipeline(session, contract = {}, name = "lots") {
  const handle = pipelineHandle(session, await newCompany(session), name);
  const document = { name: "lots", version: "v1", driver: { kind: "push" }, record_id_paths: ["/id"], ...contract };
  const { id } = await addPipeline(session, { company: handle.ref.company, name, document, approve: true });
  const push = (body, input = {}, verb = pushRecords) =>
    verb(session, {
      ...handle.ref,
      body: Readable.from([Buffer.from(body)]),
      content_type: "application/json",
      ...input,
    });
  return { ...handle, id, push };
}

export function withToken({ store }, company, role) {
  return { store, actor: { kind: "token", name: "ci", company, role } };
}
