import { Plus, Send } from "lucide-react";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { addSink } from "../../../../lib/ops/sinks/add.ts";
import { listSinks, type Sink } from "../../../../lib/ops/sinks/list.ts";
import { ButtonLink } from "../../../_kit/button.tsx";
import { Count } from "../../../_kit/count.tsx";
import { shorten } from "../../../_kit/format.ts";
import { Card, Empty, PageHeader } from "../../../_kit/layout.tsx";
import { Link } from "../../../_kit/link.tsx";
import { Live } from "../../../_kit/live.tsx";
import { companyPath, sinkPath } from "../../../_kit/paths.ts";
import { StatusBadge } from "../../../_kit/status.tsx";
import { type Column, Table } from "../../../_kit/table.tsx";
import { Time } from "../../../_kit/time.tsx";
import { type RouteProps, readAddress } from "../../../_server/address.ts";
import { load } from "../../../_server/load.ts";
import { mayCall } from "../../../_server/may.ts";
import { statusOf } from "./status.tsx";

export const metadata: Metadata = { title: "Sinks" };

function columnsFor(company: string): Column<Sink>[] {
  const count = (header: string, key: "lag" | "delivered" | "setAside"): Column<Sink> => ({
    header,
    align: "right",
    secondary: key === "delivered",
    cell: (sink) => <Count value={sink[key]} href={sinkPath(company, sink.name)} />,
  });
  return [
    {
      header: "Sink",
      wide: true,
      cell: ({ name, kind, destination, status, lastError }) => (
        <>
          <Link href={sinkPath(company, name)} className="quiet-link font-medium">
            {name}
          </Link>
          <p className="text-xs text-muted">
            {kind} · {shorten(destination, 120)}
          </p>
          {status === "failing" && <p className="text-xs text-bad">{shorten(lastError?.message ?? "", 300)}</p>}
        </>
      ),
    },
    { header: "Status", cell: (sink) => <StatusBadge status={statusOf(sink)} /> },
    count("Lag", "lag"),
    count("Delivered", "delivered"),
    count("Set aside", "setAside"),
    {
      header: "Last delivery",
      secondary: true,
      cell: ({ lastDeliveredAt: at }) => (at ? <Time at={at} /> : <span className="text-muted">never</span>),
    },
  ];
}

export default async function SinksPage(props: RouteProps<"company">): Promise<ReactNode> {
  const { company } = await readAddress(props);
  const sinks = await load(listSinks, { company });
  const add = (await mayCall(addSink, company)) && (
    <ButtonLink variant="primary" href={companyPath(company, "/sinks/edit")}>
      <Plus /> Add sink
    </ButtonLink>
  );
  const empty = (
    <Empty Icon={Send} title="No sinks yet">
      Add a sink to send each new, changed and deleted record to NATS, Postgres, a file or a webhook.
    </Empty>
  );
  return (
    <>
      <PageHeader
        title="Sinks"
        description="A sink sends each change of a record on to another system. Its lag is how many still wait."
        actions={add}
      />
      <Card>
        <Table label="Sinks" columns={columnsFor(company)} rows={sinks} rowKey={({ id }) => id} empty={empty} />
      </Card>
      <Live busy={sinks.some(({ status }) => status === "delivering")} />
    </>
  );
}
