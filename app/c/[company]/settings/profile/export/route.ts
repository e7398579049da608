import { Readable } from "node:stream";
import type { Download } from "../../../../../../lib/ops/download.ts";
import { exportProfile } from "../../../../../../lib/ops/profiles/export.ts";
import type { Session } from "../../../../../../lib/ops/session.ts";
import type { RouteProps } from "../../../../../_server/address.ts";
import { sendDownload } from "../../../../../_server/download.ts";

async function profileFile(session: Session, input: { company: string }): Promise<Download> {
  const { bundle, warnings } = await exportProfile(session, input);
  const bytes = Readable.from([Buffer.from(`${JSON.stringify(bundle, null, 2)}\n`)]);
  return { filename: `${input.company}.profile.json`, contentType: "application/json", bytes, warnings };
}

export async function GET(_request: Request, { params }: RouteProps<"company">): Promise<Response> {
  return sendDownload(Object.assign(profileFile, { spec: exportProfile.spec }), await params);
}
