import { ListChecks } from "lucide-react";
import type { Metadata } from "next";
import { forbidden } from "next/navigation";
import type { ReactNode } from "react";
import { checkCompany } from "../../../../../lib/ops/check/company.ts";
import { listPipelines } from "../../../../../lib/ops/pipelines/list.ts";
import { Card, Empty } from "../../../../_kit/layout.tsx";
import { type RouteProps, readAddress } from "../../../../_server/address.ts";
import { load } from "../../../../_server/load.ts";
import { mayCall } from "../../../../_server/may.ts";
import { SmokeCheck } from "./smoke-check.tsx";

export const metadata: Metadata = { title: "Check" };

export default async function CheckPage(props: RouteProps<"company">): Promise<ReactNode> {
  const { company } = await readAddress(props);
  const pipelines = await load(listPipelines, { company });
  if (!(await mayCall(checkCompany, company))) forbidden();
  if (pipelines.length > 0) return <SmokeCheck company={company} />;
  return (
    <Card>
      <Empty Icon={ListChecks} title="Nothing to check yet">
        Add a pipeline or import a profile first.
      </Empty>
    </Card>
  );
}
