import type { Metadata } from "next";
import type { ReactNode } from "react";
import { getRecord } from "../../../../../../../lib/ops/records/get.ts";
import { DownloadMenu } from "../../../../../../_kit/download-menu.tsx";
import { visible } from "../../../../../../_kit/format.ts";
import { PageHeader } from "../../../../../../_kit/layout.tsx";
import { pipelinePath } from "../../../../../../_kit/paths.ts";
import { StatusBadge } from "../../../../../../_kit/status.tsx";
import { numberIn, type RouteProps, readAddress } from "../../../../../../_server/address.ts";
import { load } from "../../../../../../_server/load.ts";
import { RecordOrigins } from "../../../../merges/origins.tsx";
import { CurrentPayload, History, RecordDetails, RecordWarnings, Sightings } from "./sections.tsx";

export const metadata: Metadata = { title: "Record" };

const VERSIONS_ON_A_PAGE = 10;

export default async function RecordPage(props: RouteProps<"company" | "pipeline">): Promise<ReactNode> {
  const { company, pipeline, query } = await readAddress(props);
  const { id = "", cursor } = query;
  const record = await load(getRecord, { company, pipeline, id, cursor: numberIn(cursor), limit: VERSIONS_ON_A_PAGE });
  const subject = { company, pipeline, record };
  return (
    <>
      <PageHeader
        trail={[
          { label: pipeline, href: pipelinePath(company, pipeline) },
          { label: "Records", href: pipelinePath(company, pipeline, "/records") },
        ]}
        title={<span className="font-mono text-lg whitespace-pre-wrap">{visible(id)}</span>}
        badges={!record.latest.payload && <StatusBadge status="deleted" />}
        actions={
          record.latest.payload && <DownloadMenu path={pipelinePath(company, pipeline, "/export")} query={{ id }} />
        }
      />
      <RecordWarnings {...subject} />
      <RecordDetails {...subject} />
      <RecordOrigins company={company} pipeline={pipeline} id={id} />
      <div className="grid items-start gap-4 lg:grid-cols-2">
        <CurrentPayload {...subject} />
        <History {...subject} cursor={cursor} />
      </div>
      <Sightings {...subject} />
    </>
  );
}
