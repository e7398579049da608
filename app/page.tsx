import { Building2 } from "lucide-react";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { createCompany } from "../lib/ops/companies/create.ts";
import { listCompanies } from "../lib/ops/companies/list.ts";
import { listHealth, type PipelineHealth } from "../lib/ops/health/list.ts";
import type { Company } from "../lib/ops/types.ts";
import { ButtonLink } from "./_kit/button.tsx";
import { Count } from "./_kit/count.tsx";
import { Card, Empty, PageHeader } from "./_kit/layout.tsx";
import { Link } from "./_kit/link.tsx";
import { Live } from "./_kit/live.tsx";
import { companyPath, deadLettersPath } from "./_kit/paths.ts";
import { Badge, StatusBadge } from "./_kit/status.tsx";
import { type Column, Table } from "./_kit/table.tsx";
import { load, tryLoad } from "./_server/load.ts";
import { mayCall } from "./_server/may.ts";
import { PlainFrame } from "./_shell/plain-frame.tsx";
import { RunnerNotice } from "./_shell/runner-notice.tsx";
import { UserTools } from "./_shell/user-tools.tsx";
import { NewCompany } from "./new-company.tsx";

export const metadata: Metadata = { title: "Companies · Rootline" };

type Row = Company & { pipelines: PipelineHealth[] };

const WORST_FIRST = ["red", "amber", "green", "not_run"] as const;

function total({ pipelines }: Row, key: "recordCount" | "openDeadLetters"): number {
  return pipelines.reduce((sum, pipeline) => sum + pipeline[key], 0);
}

const COLUMNS: Column<Row>[] = [
  {
    header: "Company",
    wide: true,
    cell: ({ slug, name, isSample }) => (
      <>
        <Link href={companyPath(slug)} className="quiet-link mr-2 font-medium">
          {name}
        </Link>
        {isSample && <Badge>Sample</Badge>}
        <p className="font-mono text-xs text-muted">{slug}</p>
      </>
    ),
  },
  {
    header: "Health",
    cell({ pipelines }) {
      const worst = WORST_FIRST.find((level) => pipelines.some(({ health }) => health.level === level));
      return worst ? <StatusBadge status={worst} /> : <span className="text-muted">No pipelines</span>;
    },
  },
  {
    header: "Pipelines",
    align: "right",
    secondary: true,
    cell: ({ slug, pipelines }) => <Count value={pipelines.length} href={companyPath(slug)} />,
  },
  {
    header: "Records",
    align: "right",
    secondary: true,
    cell: (row) => <Count value={total(row, "recordCount")} href={companyPath(row.slug)} />,
  },
  {
    header: "Dead letters",
    align: "right",
    cell: (row) => <Count value={total(row, "openDeadLetters")} href={deadLettersPath(row.slug)} />,
  },
];

/** A company may be deleted between the list and its own query. */
async function withPipelines(company: Company): Promise<Row> {
  const result = await tryLoad(listHealth, { company: company.slug });
  return { ...company, pipelines: result.ok ? result.value : [] };
}

export default async function CompaniesPage(): Promise<ReactNode> {
  const rows = await Promise.all((await load(listCompanies, {})).map(withPipelines));
  const isAdministrator = await mayCall(createCompany);
  const actions = (
    <>
      <ButtonLink href="/users">Users</ButtonLink>
      <ButtonLink href="/audit">Audit log</ButtonLink>
      <NewCompany />
    </>
  );
  return (
    <PlainFrame tools={<UserTools />}>
      <RunnerNotice />
      <PageHeader
        title="Companies"
        description="Each has its own pipelines, allowlist and data."
        actions={isAdministrator && actions}
      />
      <Card>
        <Table
          label="Companies"
          columns={COLUMNS}
          rows={rows}
          rowKey={(row) => row.id}
          empty={
            <Empty Icon={Building2} title="No companies yet">
              {isAdministrator
                ? "Create a company, then add its first pipeline."
                : "Ask an admin of your company to give you a role in it."}
            </Empty>
          }
        />
      </Card>
      <Live />
    </PlainFrame>
  );
}
