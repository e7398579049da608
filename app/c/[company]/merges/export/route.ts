import { exportKeyed } from "../../../../../lib/ops/records/export-keyed.ts";
import type { RouteProps } from "../../../../_server/address.ts";
import { sendDownload } from "../../../../_server/download.ts";

export async function GET(request: Request, { params }: RouteProps<"company">): Promise<Response> {
  return sendDownload(exportKeyed, { ...(await params), pipelines: new URL(request.url).searchParams.getAll("merge") });
}
