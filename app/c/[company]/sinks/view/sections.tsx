import type { ReactNode } from "react";
import type { Sink } from "../../../../../lib/ops/sinks/list.ts";
import { listSetAside } from "../../../../../lib/ops/sinks/set-aside.ts";
import { ActionButton } from "../../../../_kit/button.tsx";
import { Confirm } from "../../../../_kit/confirm.tsx";
import { Count } from "../../../../_kit/count.tsx";
import { plural, shorten, visible } from "../../../../_kit/format.ts";
import { Empty, Section } from "../../../../_kit/layout.tsx";
import { Link } from "../../../../_kit/link.tsx";
import { companyPath, pipelinePath, recordPath } from "../../../../_kit/paths.ts";
import { Badge, StatusBadge } from "../../../../_kit/status.tsx";
import { Pager, Table } from "../../../../_kit/table.tsx";
import { Time } from "../../../../_kit/time.tsx";
import { numberIn, type Query } from "../../../../_server/address.ts";
import { load } from "../../../../_server/load.ts";
import { discardAction, retryAction } from "../actions.ts";

interface Props {
  company: string;
  sink: Sink;
}

export function RoutesSection({ company, sink }: Props): ReactNode {
  return (
    <Section flush title="Pipelines">
      <Table
        label="Pipelines"
        rows={sink.routes}
        rowKey={({ pipeline }) => pipeline}
        empty={<Empty title="It follows no pipeline">Add a pipeline, or edit the sink to choose another.</Empty>}
        columns={[
          {
            header: "Pipeline",
            wide: true,
            cell: ({ pipeline }) => <Link href={pipelinePath(company, pipeline)}>{visible(pipeline)}</Link>,
          },
          { header: "Oldest waiting", secondary: true, cell: ({ waitingSince: at }) => at && <Time at={at} /> },
          { header: "Lag", align: "right", cell: ({ lag }) => <Count value={lag} /> },
          { header: "Delivered", align: "right", cell: ({ delivered }) => <Count value={delivered} /> },
        ]}
      />
    </Section>
  );
}

function BulkButtons({ company, sink: { name, setAside } }: Props): ReactNode {
  return (
    <>
      <ActionButton small action={retryAction.bind(null, company, name, undefined)} done="Queued to be sent again">
        Retry all
      </ActionButton>
      <Confirm
        small
        trigger="Discard all"
        title={`Discard ${plural(setAside, "record")}?`}
        submit="Discard"
        action={discardAction.bind(null, company, name, undefined)}
      >
        They stay in their pipelines, but this sink sends them again only if it is rewound.
      </Confirm>
    </>
  );
}

export async function SetAsideSection(props: Props & { query: Query; mayOperate: boolean }): Promise<ReactNode> {
  const { company, sink, query, mayOperate } = props;
  const { items, next } = await load(listSetAside, { company, sink: sink.name, cursor: numberIn(query.cursor) });
  return (
    <Section
      flush
      title="Set aside"
      description="The receiver refused these, and delivery went on."
      actions={mayOperate && <BulkButtons company={company} sink={sink} />}
    >
      <Table
        label="Set aside"
        rows={items}
        rowKey={({ id }) => id}
        columns={[
          {
            header: "Record",
            cell: ({ pipeline, recordId }) => (
              <>
                <Link href={recordPath(company, pipeline, recordId)} className="link font-mono">
                  {shorten(recordId, 32)}
                </Link>
                <p className="text-xs text-muted">{shorten(pipeline, 32)}</p>
              </>
            ),
          },
          { header: "Reason", wide: true, cell: ({ error }) => visible(error.message) },
          { header: "Refused", secondary: true, cell: ({ refusedAt }) => <Time at={refusedAt} /> },
          {
            header: "Actions",
            heading: null,
            align: "right",
            cell: ({ id, retrying, superseded }) => (
              <span className="flex items-center justify-end gap-2">
                {superseded && <StatusBadge status="superseded" />}
                {retrying && <Badge tone="accent">Retrying</Badge>}
                {mayOperate && !retrying && !superseded && (
                  <ActionButton small action={retryAction.bind(null, company, sink.name, [id])}>
                    Retry
                  </ActionButton>
                )}
                {mayOperate && (
                  <ActionButton small variant="quiet" action={discardAction.bind(null, company, sink.name, [id])}>
                    Discard
                  </ActionButton>
                )}
              </span>
            ),
          },
        ]}
      />
      <Pager path={companyPath(company, "/sinks/view")} query={query} next={next} />
    </Section>
  );
}
