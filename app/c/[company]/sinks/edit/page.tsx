import type { Metadata } from "next";
import { forbidden } from "next/navigation";
import type { ReactNode } from "react";
import { listPipelines } from "../../../../../lib/ops/pipelines/list.ts";
import { addSink } from "../../../../../lib/ops/sinks/add.ts";
import { getSink } from "../../../../../lib/ops/sinks/list.ts";
import { Card, PageHeader } from "../../../../_kit/layout.tsx";
import { companyPath } from "../../../../_kit/paths.ts";
import { type RouteProps, readAddress } from "../../../../_server/address.ts";
import { load } from "../../../../_server/load.ts";
import { mayCall } from "../../../../_server/may.ts";
import { SinkForm } from "../sink-form.tsx";

export const metadata: Metadata = { title: "Set up a sink" };

export default async function EditSinkPage(props: RouteProps<"company">): Promise<ReactNode> {
  const { company, query } = await readAddress(props);
  if (!(await mayCall(addSink, company))) forbidden();
  const sink = query.name === undefined ? undefined : await load(getSink, { company, sink: query.name });
  const pipelines = await load(listPipelines, { company });
  return (
    <>
      <PageHeader
        title={sink ? `Edit ${sink.name}` : "Add sink"}
        trail={[{ label: "Sinks", href: companyPath(company, "/sinks") }]}
        description={
          sink
            ? "It goes on from where it is. To fill a new destination, rewind it afterwards."
            : "It gets all that is stored already, and then each change."
        }
      />
      <Card>
        <SinkForm company={company} pipelines={pipelines.map(({ name }) => name)} document={sink?.document} />
      </Card>
    </>
  );
}
