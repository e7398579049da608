import { describeError, RootlineError } from "../../../base/errors.ts";
import { networkError } from "../../../base/network-error.ts";
import { TransientError } from "../../../base/retry.ts";
import type { KafkaSettings } from "../settings.ts";
import { kafka } from "./client.ts";

/** A cluster takes seconds to elect a leader, or to set up its offsets topic for its first group. */
const ELECTION_MS = 3000;

export function missingTopic(topic: string): RootlineError {
  const message = `Kafka has no topic named ${topic}. Check the name, or create the topic.`;
  return new RootlineError("KAFKA_TOPIC_MISSING", message);
}

/** By the broker's name for the error: our code and sentence. */
function refusals({ topic, group_id, sasl }: KafkaSettings, target: string): Record<string, [string, string]> {
  const inUse: [string, string] = [
    "KAFKA_GROUP_IN_USE",
    `Another consumer is active in the Kafka group ${group_id}. Stop it, or give this interface its own group_id.`,
  ];
  const noSasl: [string, string] = [
    "LOGIN_REFUSED",
    `${target} does not take a login by ${sasl?.mechanism} on this port. Check the port and sasl.mechanism.`,
  ];
  return {
    SASL_AUTHENTICATION_FAILED: [
      "LOGIN_REFUSED",
      `${target} refused the login. Check sasl.username and sasl.password.`,
    ],
    UNSUPPORTED_SASL_MECHANISM: noSasl,
    ILLEGAL_SASL_STATE: noSasl,
    TOPIC_AUTHORIZATION_FAILED: ["PERMISSION_DENIED", `Kafka denies this user the topic ${topic}. Grant Read on it.`],
    GROUP_AUTHORIZATION_FAILED: [
      "PERMISSION_DENIED",
      `Kafka denies this user the group ${group_id}. Grant Read on it.`,
    ],
    UNKNOWN_MEMBER_ID: inUse,
    ILLEGAL_GENERATION: inUse,
    REBALANCE_IN_PROGRESS: inUse,
  };
}

/** A sentence for any failure of a request to the broker at `address`. */
export function kafkaError(settings: KafkaSettings, address: string, error: unknown): RootlineError {
  if (error instanceof RootlineError) return error;
  const target = `Kafka at ${address}`;
  const details = { cause: error };
  const find = (key: string, value: unknown): Error | null => kafka.findErrorBy(error as Error, key, value);
  const refusal = Object.entries(refusals(settings, target)).find(([name]) => find("apiId", name));
  if (refusal) return new RootlineError(...refusal[1], details);
  if (find("message", "Broker requires TLS.")) {
    return new RootlineError("TLS_FAILED", `${target} requires TLS. Add a tls block, which may be empty.`, details);
  }
  const known = networkError(target, error, { ca: "tls.ca_file" });
  if (known && known.code !== "CONNECTION_LOST") return known;

  const answer = find("code", "PLT_KFK_PROTOCOL");
  if (answer) {
    // The next session moves an offset that is out of range, and reports what that means.
    const mayPass = find("apiId", "OFFSET_OUT_OF_RANGE") || !find("canRetry", false);
    const message = `${target} answered with an error for the topic ${settings.topic}: ${answer.message}`;
    if (!mayPass) return new RootlineError("KAFKA_REFUSED", message, details);
    return new TransientError("KAFKA_UNAVAILABLE", message, { ...details, retryAfterMs: ELECTION_MS });
  }
  if (/timed out/.test(describeError(error))) {
    return new TransientError("TIMED_OUT", `${target} did not answer in time. Check it and any firewall.`, details);
  }
  if (known || find("code", "PLT_KFK_NETWORK")) {
    const message = `${target} closed the connection. If that keeps happening, check that tls and sasl match this port.`;
    return new TransientError("CONNECTION_LOST", message, details);
  }
  return new RootlineError("KAFKA_FAILED", `Cannot read from ${target}: ${describeError(error)}`, details);
}
