import type { Metadata } from "next";
import type { ReactNode } from "react";
import { getRetention, setRetention } from "../../../../../lib/ops/retention/retention.ts";
import { Form, FormButtons, Submit, TextField } from "../../../../_kit/form.tsx";
import { plural } from "../../../../_kit/format.ts";
import { Section } from "../../../../_kit/layout.tsx";
import { Time } from "../../../../_kit/time.tsx";
import { type RouteProps, readAddress } from "../../../../_server/address.ts";
import { load } from "../../../../_server/load.ts";
import { mayCall } from "../../../../_server/may.ts";
import { setRetentionAction } from "./actions.ts";

export const metadata: Metadata = { title: "Retention" };

const GROUPS = [
  { key: "versions", title: "Earlier versions", since: "it was replaced", each: "record" },
  { key: "dead_letters", title: "Closed dead letters", since: "it was closed", each: "pipeline" },
  { key: "runs", title: "Runs", since: "it ended", each: "pipeline" },
] as const;

export default async function RetentionPage(props: RouteProps<"company">): Promise<ReactNode> {
  const { company } = await readAddress(props);
  const { policy, appliedAt, removed } = await load(getRetention, { company });
  const maySet = await mayCall(setRetention, company);
  const input = { placeholder: "No limit", readOnly: !maySet };
  return (
    <Section title="Retention" description={Object.keys(policy).length === 0 && "Off: everything is kept."}>
      <Form action={setRetentionAction.bind(null, company)} done="Saved" className="flex max-w-2xl flex-col gap-5">
        <p className="text-muted">
          What is past either limit is removed for good, once an hour. Current records, open dead letters, fixes and all
          that a sink or merge has yet to read are always kept.
        </p>
        {GROUPS.map(({ key, title, since, each }) => (
          <fieldset key={key} className="grid gap-3 sm:grid-cols-2">
            <legend className="mb-2 font-semibold">{title}</legend>
            <TextField
              {...input}
              name={`${key}/max_age`}
              label="Age"
              hint={`Since ${since}, such as 90d or 12w.`}
              defaultValue={policy[key]?.max_age}
            />
            <TextField
              {...input}
              name={`${key}/max_count`}
              label="Count"
              hint={`How many to keep for each ${each}.`}
              inputMode="numeric"
              defaultValue={policy[key]?.max_count}
            />
          </fieldset>
        ))}
        {appliedAt && removed && (
          <p className="text-muted">
            The last pass, <Time at={appliedAt} />, removed {plural(removed.versions, "version")},{" "}
            {plural(removed.deadLetters, "dead letter")} and {plural(removed.runs, "run")}.
          </p>
        )}
        {maySet && (
          <FormButtons>
            <Submit>Save</Submit>
          </FormButtons>
        )}
      </Form>
    </Section>
  );
}
