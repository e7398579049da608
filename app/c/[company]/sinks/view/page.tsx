import type { Metadata } from "next";
import type { ReactNode } from "react";
import { addSink } from "../../../../../lib/ops/sinks/add.ts";
import { getSink, type Sink } from "../../../../../lib/ops/sinks/list.ts";
import { pauseSink } from "../../../../../lib/ops/sinks/pause.ts";
import { ActionButton } from "../../../../_kit/button.tsx";
import { Count, Figures } from "../../../../_kit/count.tsx";
import { visible } from "../../../../_kit/format.ts";
import { PageHeader } from "../../../../_kit/layout.tsx";
import { Live } from "../../../../_kit/live.tsx";
import { Notice } from "../../../../_kit/notice.tsx";
import { companyPath } from "../../../../_kit/paths.ts";
import { StatusBadge } from "../../../../_kit/status.tsx";
import { Time } from "../../../../_kit/time.tsx";
import { type RouteProps, readAddress } from "../../../../_server/address.ts";
import { load } from "../../../../_server/load.ts";
import { mayCall } from "../../../../_server/may.ts";
import { setSinkPausedAction } from "../actions.ts";
import { statusOf } from "../status.tsx";
import { AdminControls, OperatorControls } from "./controls.tsx";
import { RoutesSection, SetAsideSection } from "./sections.tsx";

export const metadata: Metadata = { title: "Sink" };

function LastError({ sink, tryNow }: { sink: Sink; tryNow: ReactNode }): ReactNode {
  const { lastError, lastErrorAt, failingSince, retryAt } = sink;
  if (!lastError || !lastErrorAt) return null;
  if (!failingSince) {
    return (
      <p className="text-muted wrap-anywhere">
        It has recovered from its last error, <Time at={lastErrorAt} />: {visible(lastError.message)}
      </p>
    );
  }
  return (
    <Notice tone="bad" title={visible(lastError.message)} actions={tryNow}>
      It began to fail <Time at={failingSince} />. Its records wait, and none is lost.{" "}
      {retryAt && (
        <>
          Next attempt: <Time at={retryAt} />.
        </>
      )}
    </Notice>
  );
}

export default async function SinkPage(props: RouteProps<"company">): Promise<ReactNode> {
  const { company, query } = await readAddress(props);
  const sink = await load(getSink, { company, sink: query.name ?? "" });
  const [mayOperate, mayEdit] = await Promise.all([mayCall(pauseSink, company), mayCall(addSink, company)]);
  const tryNow = (
    <ActionButton action={setSinkPausedAction.bind(null, company, sink.name, false)}>Try now</ActionButton>
  );
  return (
    <>
      <PageHeader
        title={sink.name}
        trail={[{ label: "Sinks", href: companyPath(company, "/sinks") }]}
        badges={<StatusBadge status={statusOf(sink)} />}
        description={`${sink.kind} · ${visible(sink.destination)}`}
        actions={
          <>
            {mayOperate && <OperatorControls company={company} sink={sink} />}
            {mayEdit && <AdminControls company={company} sink={sink} />}
          </>
        }
      />
      <LastError sink={sink} tryNow={mayOperate && tryNow} />
      <Figures
        figures={{
          Lag: <Count value={sink.lag} />,
          Delivered: <Count value={sink.delivered} />,
          "Set aside": <Count value={sink.setAside} />,
          "Last delivery": sink.lastDeliveredAt ? <Time at={sink.lastDeliveredAt} /> : "never",
        }}
      />
      {sink.setAside > 0 && <SetAsideSection {...{ company, sink, query, mayOperate }} />}
      <RoutesSection company={company} sink={sink} />
      <Live busy={sink.status === "delivering"} />
    </>
  );
}
