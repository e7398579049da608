import { Bell, Send } from "lucide-react";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { type AlertStatus, getAlerts } from "../../../../../lib/ops/alerts/webhook.ts";
import { ActionButton } from "../../../../_kit/button.tsx";
import { Confirm } from "../../../../_kit/confirm.tsx";
import { Form, FormButtons, Submit, TextField } from "../../../../_kit/form.tsx";
import { plural, shorten, visible } from "../../../../_kit/format.ts";
import { Empty, Facts, Section } from "../../../../_kit/layout.tsx";
import { Live } from "../../../../_kit/live.tsx";
import { Notice } from "../../../../_kit/notice.tsx";
import { Table } from "../../../../_kit/table.tsx";
import { Time } from "../../../../_kit/time.tsx";
import { type RouteProps, readAddress } from "../../../../_server/address.ts";
import { load } from "../../../../_server/load.ts";
import { deleteWebhookAction, setWebhookAction, testWebhookAction } from "./actions.ts";

export const metadata: Metadata = { title: "Alerts" };

function Controls({ company }: { company: string }): ReactNode {
  return (
    <>
      <ActionButton small action={testWebhookAction.bind(null, company)} done="The webhook took the test message.">
        <Send /> Send a test
      </ActionButton>
      <Confirm
        small
        variant="danger"
        trigger="Delete"
        title="Delete the webhook?"
        submit="Delete webhook"
        done="Deleted."
        action={deleteWebhookAction.bind(null, company)}
      >
        No more alerts are sent, and those that wait are dropped.
      </Confirm>
    </>
  );
}

function Webhook({ company, webhook }: { company: string } & Pick<AlertStatus, "webhook">): ReactNode {
  return (
    <Section
      title="Webhook"
      description="It hears once when a pipeline fails, goes overdue, drifts or recovers, and when a sink keeps failing."
      actions={webhook && <Controls company={company} />}
    >
      <div className="flex max-w-xl flex-col gap-4">
        {webhook && (
          <Facts facts={{ Host: webhook.host, "Set by": webhook.updatedBy, Set: <Time at={webhook.updatedAt} /> }} />
        )}
        <Form resets action={setWebhookAction.bind(null, company)} done="Saved.">
          <TextField
            name="url"
            label={webhook ? "New URL" : "URL"}
            spellCheck={false}
            className="font-mono"
            hint="A Slack incoming webhook, or any URL that takes JSON. It is stored encrypted, and never shown again."
          />
          <FormButtons>
            <Submit>Save webhook</Submit>
          </FormButtons>
        </Form>
      </div>
    </Section>
  );
}

function LatestAlerts({ alerts }: Pick<AlertStatus, "alerts">): ReactNode {
  return (
    <Section flush title="Latest alerts">
      <Table
        label="Alerts"
        rows={alerts}
        rowKey={({ id }) => id}
        columns={[
          {
            header: "Alert",
            wide: true,
            cell: ({ pipeline, sink, event, message }) => (
              <>
                <span className="font-medium">
                  {pipeline ?? sink}: {event}
                </span>
                <p className="text-xs text-muted">{shorten(visible(message), 200)}</p>
              </>
            ),
          },
          { header: "Raised", secondary: true, cell: ({ at }) => <Time at={at} /> },
          { header: "Sent", cell: ({ sentAt }) => (sentAt ? <Time at={sentAt} /> : "waiting") },
        ]}
        empty={
          <Empty Icon={Bell} title="No alerts in the last 7 days">
            Send a test to see what one looks like.
          </Empty>
        }
      />
    </Section>
  );
}

export default async function AlertsPage(props: RouteProps<"company">): Promise<ReactNode> {
  const { company } = await readAddress(props);
  const { webhook, alerts } = await load(getAlerts, { company });
  return (
    <>
      {webhook?.lastError && (
        <Notice tone="bad" title={`Sending has failed ${plural(webhook.failures, "time")}, and is being retried.`}>
          {visible(webhook.lastError)}
        </Notice>
      )}
      <Webhook company={company} webhook={webhook} />
      {webhook && <LatestAlerts alerts={alerts} />}
      <Live />
    </>
  );
}
