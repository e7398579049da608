import { Readable } from "node:stream";
import { handleApi } from "../../app/api/_http/handle.ts";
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

/** Calls the API in this process. An object is sent as JSON, and anything else as it is. */
export function apiFor(session) {
  function send(method, path, content = undefined, headers = {}) {
    const body = content?.constructor === Object ? JSON.stringify(content) : content;
    const init = {
      method,
      body,
      duplex: "half",
      headers: { ...(body && { "content-type": "application/json" }), ...headers },
    };
    return handleApi(new Request(`http://localhost/api/v1${path}`, init), async () => session);
  }
  async function call(...request) {
    const response = await send(...request);
    const text = await response.text();
    return { status: response.status, headers: response.headers, text, body: text && JSON.parse(text) };
  }
  return { send, call };
}

export function pathOf({ ref }) {
  return `/companies/${ref.company}/pipelines/${encodeURIComponent(ref.pipeline)}`;
}
