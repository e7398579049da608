import type { ReactNode } from "react";
import type { Pipeline } from "../../../../lib/ops/types.ts";
import { Link } from "../../../_kit/link.tsx";
import { pipelinePath, sinkPath } from "../../../_kit/paths.ts";

interface UsedByProps {
  company: string;
  pipelines: Pipeline[];
  sinks?: { name: string }[];
}

export function UsedBy({ company, pipelines, sinks = [] }: UsedByProps): ReactNode {
  if (pipelines.length + sinks.length === 0) return <span className="text-muted">None</span>;
  return (
    <span className="flex flex-wrap gap-x-3">
      {pipelines.map(({ name }) => (
        <Link key={name} href={pipelinePath(company, name)} className="link">
          {name}
        </Link>
      ))}
      {sinks.map(({ name }) => (
        <Link key={name} href={sinkPath(company, name)} className="link">
          {name} (sink)
        </Link>
      ))}
    </span>
  );
}
