import { chmodSync, chownSync, mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { connect } from "../../../db/connect.ts";
import { joinServer } from "../../../db/embedded/server.ts";
import { folderWith } from "../../support/folder.ts";
import { openssl, privateCertificate } from "../../support/http-certificates.ts";
import { hasMariadb, startMariadb } from "../../support/mariadb.ts";
import { changeUrl, failureOf, readDb } from "./support.ts";

/** Checks each mode against a server at 127.0.0.1 whose certificate is for localhost. The query says if TLS is on. */
async function checkModes(db, caFile) {
  const byName = changeUrl(db.connection, { hostname: "localhost" });
  const mode = (name) => ({ ...db, [`${db.kind}_tls_mode`]: name });
  const encrypted = [
    mode("require"),
    { ...db, connection: `${db.connection}?sslmode=prefer` },
    { ...db, connection: `${db.connection}?sslmode=verify-ca&sslrootcert=${caFile}` },
    { ...mode("verify-full"), connection: byName, ca_file: caFile },
  ];
  for (const settings of encrypted) expect((await readDb(settings)).texts).toEqual(['{"tls":1}']);

  const otherCa = privateCertificate().caFile;
  const refused = [
    [{ ...mode("verify-full"), connection: byName }, /not trusted here. Name that authority's PEM file in ca_file/],
    [{ ...mode("require"), ca_file: otherCa }, /not trusted here/],
    [{ ...mode("verify-full"), ca_file: caFile }, /certificate is for another host name/],
    [{ ...mode("verify-full"), ca_file: `${caFile}.absent` }, /ca.pem.absent: it does not exist/],
  ];
  for (const [settings, sentence] of refused) expect((await failureOf(settings)).message).toMatch(sentence);
}

test.skipIf(!openssl)("Postgres is read in each TLS mode", async () => {
  const folder = mkdtempSync(join(tmpdir(), "rootline-tls-"));
  chmodSync(folder, 0o711);
  const server = await joinServer(folder);
  const connection = await server.ensureRunning();
  const admin = connect(connection, { max: 1 });
  onTestFinished(async () => {
    await admin.end();
    await server.leave();
    rmSync(folder, { recursive: true, force: true });
  });
  const db = {
    kind: "postgres",
    connection,
    query: "select ssl::int tls from pg_stat_ssl where pid = pg_backend_pid()",
  };
  expect((await failureOf({ ...db, postgres_tls_mode: "require" })).message).toMatch(/does not offer TLS/);
  expect((await readDb({ ...db, connection: `${connection}?sslmode=prefer` })).texts).toEqual(['{"tls":0}']);

  const { caFile, tls } = privateCertificate();
  const { uid, gid } = statSync(join(folder, "data"));
  const files = { "server.crt": tls.cert, "server.key": tls.key, "pg_hba.conf": "hostssl all all all scram-sha-256" };
  await admin`alter system set ssl = on`;
  for (const [name, content] of Object.entries(files)) {
    writeFileSync(join(folder, "data", name), content, { mode: 0o600 });
    chownSync(join(folder, "data", name), uid, gid);
  }
  await admin`select pg_reload_conf()`;
  await vi.waitFor(() => readDb({ ...db, postgres_tls_mode: "require" }), { timeout: 30_000 });
  expect((await failureOf(db)).message).toMatch(/no encryption. It may want postgres_tls_mode/);
  await checkModes(db, caFile);
});

test.skipIf(!openssl || !hasMariadb)("MariaDB is read in each TLS mode", async () => {
  const { caFile, tls } = privateCertificate();
  const folder = folderWith(tls);
  const server = await startMariadb([`--ssl-cert=${folder}/cert`, `--ssl-key=${folder}/key`]);
  onTestFinished(server.stop);
  const query =
    "select variable_value <> '' tls from information_schema.session_status where variable_name = 'ssl_cipher'";
  const db = { kind: "mysql", connection: await server.createDatabase(), query };
  expect((await readDb(db)).texts).toEqual(['{"tls":0}']);
  await checkModes(db, caFile);
});
