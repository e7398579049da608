"use client";

import { CircleCheck, CircleMinus, CircleX, ListChecks, Play } from "lucide-react";
import type { ReactNode } from "react";
import type { CheckResult } from "../../../../../lib/ops/check/result.ts";
import { Button } from "../../../../_kit/button.tsx";
import { formatDuration, visible } from "../../../../_kit/format.ts";
import { Empty, Section } from "../../../../_kit/layout.tsx";
import { Link } from "../../../../_kit/link.tsx";
import { RefusalNotice } from "../../../../_kit/notice.tsx";
import { pipelinePath } from "../../../../_kit/paths.ts";
import { Badge } from "../../../../_kit/status.tsx";
import { Table } from "../../../../_kit/table.tsx";
import { useCall } from "../../../../_kit/use-call.ts";
import { checkAction } from "./actions.ts";

const RESULTS = {
  passed: { label: "Passed", Icon: CircleCheck, tone: "good" },
  failed: { label: "Failed", Icon: CircleX, tone: "bad" },
  skipped: { label: "Skipped", Icon: CircleMinus, tone: "neutral" },
} as const;

function resultBadge({ status }: CheckResult): ReactNode {
  const { label, Icon, tone } = RESULTS[status];
  return (
    <Badge tone={tone}>
      <Icon className="-ml-0.5" /> {label}
    </Badge>
  );
}

function summary(checks: CheckResult[]): string {
  const groups = Map.groupBy(checks, ({ status }) => status);
  return Array.from(groups, ([status, { length }]) => `${length} ${status}`).join(", ");
}

export function SmokeCheck({ company }: { company: string }): ReactNode {
  const { value: checks = [], busy, refusal, start } = useCall<CheckResult[]>();
  const button = (
    <Button small variant="primary" busy={busy} onClick={() => start(checkAction(company))}>
      <Play /> {busy ? "Checking…" : "Run the check"}
    </Button>
  );
  const finding = ({ name, detail }: CheckResult): ReactNode => (
    <>
      <Link href={pipelinePath(company, name)} className="quiet-link font-medium">
        {name}
      </Link>
      <p className="whitespace-pre-line text-muted">{visible(detail)}</p>
    </>
  );
  return (
    <>
      {refusal && <RefusalNotice refusal={refusal} />}
      <Section flush title="Smoke check" description={<span role="status">{summary(checks)}</span>} actions={button}>
        <Table
          label="Checks"
          rows={checks}
          rowKey={({ name }) => name}
          columns={[
            { header: "Result", cell: resultBadge },
            { header: "Pipeline", wide: true, cell: finding },
            { header: "Took", align: "right", secondary: true, cell: ({ durationMs }) => formatDuration(durationMs) },
          ]}
          empty={
            <Empty Icon={ListChecks} title={busy ? "Reading each source…" : "Does every pipeline still work?"}>
              The check tries each one's approval, connection and contract on a sample. It writes nothing.
            </Empty>
          }
        />
      </Section>
    </>
  );
}
