import { createHmac, hash, pbkdf2Sync } from "node:crypto";
import { Reader, Writer } from "@platformatic/kafka";
import { describe, expect, test } from "vitest";
import { RootlineError } from "../../../lib/base/errors.ts";
import { UNLIMITED_REACH } from "../../../lib/base/reach.ts";
import { KCAT, kafkaInterface, startKafka, startKafkaProxy } from "../../support/kafka.ts";
import { readSource } from "../../support/source.ts";
import { startProxy } from "../../support/tcp-proxy.ts";
import { certificateFor, OPENSSL } from "./support.ts";

const [FETCH, LIST_OFFSETS, METADATA, SASL_HANDSHAKE, API_VERSIONS, SASL_AUTHENTICATE] = [1, 2, 3, 17, 18, 36];
const [UNKNOWN_TOPIC, TOPIC_DENIED, UNSUPPORTED_SASL_MECHANISM, SASL_AUTHENTICATION_FAILED] = [3, 29, 33, 58];

/** Each server yields its answers to the client's messages, and returns the last one if the password was right. */
const SASL_SERVERS = {
  *PLAIN() {
    return (yield) === "\0ann\0right one" ? "" : undefined;
  },
  *"SCRAM-SHA-512"() {
    const hmac = (key, text) => createHmac("sha512", key).update(text).digest();
    const salted = pbkdf2Sync("right one", "salt", 4096, 64, "sha512");
    const first = (yield).slice("n,,".length);
    const challenge = `r=${first.split("r=")[1]}more,s=${btoa("salt")},i=4096`;
    const [final, proof] = (yield challenge).split(",p=");
    const exchange = [first, challenge, final].join(",");
    const key = hmac(salted, "Client Key");
    const wanted = hmac(hash("sha512", key, "buffer"), exchange).map((byte, index) => byte ^ key[index]);
    const signature = hmac(hmac(salted, "Server Key"), exchange).toString("base64");
    return proof === wanted.toString("base64") ? `v=${signature}` : undefined;
  },
};

/** A request's kind, a reader at its body, and the start of its answer. */
function openRequest(frame) {
  const request = Reader.from(frame).skip(4);
  const key = request.readInt16();
  const answer = Writer.create().appendInt32(request.skip(2).readInt32());
  request.readString(false);
  return { key, request, answer };
}

/** The mock has only an old Metadata request. This answers version 7, for one partition, as today's brokers do. */
function recentMetadata(client) {
  const topicErrors = { plant: 0, secret: TOPIC_DENIED };
  return (frame) => {
    const { key, request, answer } = openRequest(frame);
    if (key === API_VERSIONS) {
      answer.appendInt16(0).appendInt32(3);
      for (const api of [FETCH, LIST_OFFSETS, METADATA]) answer.appendInt16(api).appendInt16(1).appendInt16(12);
      answer.appendInt32(0);
    } else if (key === METADATA) {
      const topic = request.skip(4).readString(false);
      const mayCreate = request.readBoolean();
      const [throttle, one, broker, partition, epoch] = [0, 1, 1, 0, 0];
      answer.appendInt32(throttle).appendInt32(one).appendInt32(broker);
      answer.appendString("127.0.0.1", false).appendInt32(client.localPort).appendString(null, false);
      answer.appendString("cluster", false).appendInt32(broker).appendInt32(one);
      answer.appendInt16(topicErrors[topic] ?? (mayCreate ? 0 : UNKNOWN_TOPIC)).appendString(topic, false);
      answer.appendBoolean(false).appendInt32(one).appendInt16(0);
      for (const field of [partition, broker, epoch, one, broker, one, broker, 0]) answer.appendInt32(field);
    } else return false;
    client.write(answer.prependLength().buffer);
    return true;
  };
}

/** The mock knows no SASL, so the proxy answers those requests, and hangs up on a client that skips them. */
function requireSasl(client) {
  let exchange: Generator | undefined;
  let isLoggedIn = false;
  return (frame) => {
    const { key, request, answer } = openRequest(frame);
    if (isLoggedIn || key === API_VERSIONS) return false;
    if (key === SASL_HANDSHAKE) {
      exchange = SASL_SERVERS[request.readString(false)]?.();
      exchange?.next();
      answer.appendInt16(exchange ? 0 : UNSUPPORTED_SASL_MECHANISM).appendInt32(0);
    } else if (key === SASL_AUTHENTICATE) {
      const { done, value } = exchange.next(request.skip(1).readBytes().toString());
      isLoggedIn = done && value !== undefined;
      answer.appendTaggedFields().appendInt16(value === undefined ? SASL_AUTHENTICATION_FAILED : 0);
      answer
        .appendString(null)
        .appendBytes(Buffer.from(value ?? ""))
        .appendInt64(0n)
        .appendTaggedFields();
    } else return client.destroy();
    client.write(answer.prependLength().buffer);
    return true;
  };
}

async function behindProxy(options) {
  const kafka = await startKafka();
  await kafka.produce(["1"]);
  const proxy = await startKafkaProxy(kafka, options);
  const read = (settings) =>
    readSource(kafkaInterface(proxy.port, settings), { mode: "peek" }).then(
      ({ texts }) => `read ${texts}`,
      ({ code, message }) => `${code}: ${message}`,
    );
  return { kafka, proxy, read };
}

describe.skipIf(!KCAT)("logging in to Kafka", () => {
  test.for(Object.keys(SASL_SERVERS))("by %s, with one try for a wrong password", async (mechanism) => {
    const { read, proxy } = await behindProxy({ intercept: requireSasl });
    const sasl = { mechanism, username: "ann", password: "right one" };
    expect(await read({ sasl: { ...sasl, password: "wrong one" } })).toBe(
      `LOGIN_REFUSED: Kafka at 127.0.0.1:${proxy.port} refused the login. Check sasl.username and sasl.password.`,
    );
    expect(proxy.accepted()).toBe(1);
    expect(await read({ sasl })).toBe("read 1");
    await expect.poll(proxy.connections).toBe(0);
  });

  test("says when the mechanism is not on offer, or a login may be missing", async () => {
    const { read } = await behindProxy({ intercept: requireSasl });
    const sasl = { mechanism: "SCRAM-SHA-256", username: "ann", password: "right one" };
    expect(await read({ sasl })).toContain("does not take a login by SCRAM-SHA-256");
    expect(await read()).toContain("check that tls and sasl match this port");
  });
});

describe.skipIf(!KCAT || !OPENSSL)("Kafka over TLS", () => {
  test("trusts only the named authority, and shows a client certificate", async () => {
    const { cert, key, cert_file, key_file } = certificateFor("IP:127.0.0.1");
    const { read } = await behindProxy({ tls: { cert, key, ca: cert, requestCert: true } });
    expect(await read({ tls: { ca_file: cert_file, cert_file, key_file } })).toBe("read 1");
    expect(await read({ tls: { cert_file, key_file } })).toMatch(/^CERTIFICATE_UNTRUSTED: .* tls\.ca_file\.$/);
  });

  test("checks the certificate of a broker against the name that it is advertised under", async () => {
    const { cert, key, cert_file } = certificateFor("DNS:localhost");
    const { read, proxy } = await behindProxy({ tls: { cert, key } });
    expect(await read({ brokers: [`localhost:${proxy.port}`], tls: { ca_file: cert_file } })).toContain(
      `CERTIFICATE_WRONG_HOST: Cannot reach Kafka at 127.0.0.1:${proxy.port}`,
    );
  });
});

describe.skipIf(!KCAT)("reaching Kafka", () => {
  test("asks a recent broker about its one topic, without creating it", async () => {
    const { read } = await behindProxy({ intercept: recentMetadata });
    expect(await read()).toBe("read 1");
    expect(await read({ topic: "absent" })).toMatch(/^KAFKA_TOPIC_MISSING/);
    expect(await read({ topic: "secret" })).toContain("Kafka denies this user the topic secret.");
  });

  test("tries the next broker when one fails", async () => {
    const { kafka, proxy, read } = await behindProxy();
    const broken = await startProxy(kafka.port, { relay: (client) => client.destroy() });
    expect(await read({ brokers: [broken, proxy].map(({ port }) => `127.0.0.1:${port}`) })).toBe("read 1");
  });

  test("checks the addresses that brokers advertise", async () => {
    const { kafka } = await behindProxy();
    const bootstrap = await startProxy(kafka.port);
    function address(ip, port) {
      if (port !== bootstrap.port) throw new RootlineError("OUT_OF_REACH", `${ip}:${port} is out of reach.`);
    }
    const reading = readSource(kafkaInterface(bootstrap.port), { reach: { ...UNLIMITED_REACH, address } });
    await expect(reading).rejects.toThrow(`127.0.0.1:${kafka.port} is out of reach.`);
  });

  test("refuses a list of brokers in one entry", async () => {
    const reading = readSource(kafkaInterface(0, { brokers: ["127.0.0.1:1,127.0.0.1:2"] }));
    await expect(reading).rejects.toThrow("Entry 1 of brokers is not an address.");
  });
});
