import { headers } from "next/headers";
import type { ReactNode } from "react";
import { describeLimit, REQUEST_LIMITS } from "../../../../../lib/base/request-limits.ts";
import { publicUrl } from "../../../../../lib/base/settings.ts";
import { Section } from "../../../../_kit/layout.tsx";
import { currentSession } from "../../../../_server/session.ts";
import type { PipelineProps } from "./header.tsx";

function shellWord(text: string): string {
  return `'${text.replaceAll("'", "%27")}'`;
}

export async function HowToPush({ company, pipeline }: PipelineProps): Promise<ReactNode> {
  if (pipeline.driverKind !== "push") return null;
  const origin = publicUrl()?.origin ?? `http://${(await headers()).get("host")}`;
  const needsToken = (await currentSession()).actor.kind !== "dashboard";
  const lines = [
    `curl ${shellWord(`${origin}/api/v1/companies/${company}/pipelines/${encodeURIComponent(pipeline.name)}/push`)}`,
    ...(needsToken ? ['-H "Authorization: Bearer $ROOTLINE_TOKEN"'] : []),
    "-H 'Content-Type: application/json'",
    "--data-binary @records.json",
  ];
  return (
    <Section title="How to post records" description={needsToken && "It takes an API token with the operator role."}>
      <pre className="rounded-md bg-sunken p-3 font-mono text-xs whitespace-pre-wrap wrap-anywhere">
        {lines.join(" \\\n  ")}
      </pre>
      <p className="mt-3 text-muted">
        Send an object or an array, or a record on each line as <code>application/x-ndjson</code>, up to{" "}
        {describeLimit(REQUEST_LIMITS.push)}. The reply comes once the records are stored, and gives their counts. An{" "}
        <code>Idempotency-Key</code> header makes a retry safe.
      </p>
    </Section>
  );
}
