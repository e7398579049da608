import { lookup } from "node:dns/promises";
import { networkInterfaces } from "node:os";
import { connect } from "../../../db/connect.ts";
import type { OwnServices } from "../../base/addresses.ts";
import { hostOf, portOf } from "../../base/http-url.ts";
import { dashboardAddress, publicUrl } from "../../base/settings.ts";

type Service = OwnServices["services"][number];

async function resolved(name: string, host: string, port: number): Promise<Service[]> {
  const addresses = await lookup(host, { all: true }).catch(() => []);
  return addresses.map(({ address }) => ({ name, address, port }));
}

/** A pooler or a published port makes these differ from what the server says of itself. Reading options opens nothing. */
function configuredDatabase(): Promise<Service[]>[] {
  if (!process.env.DATABASE_URL) return [];
  const { host: hosts, port: ports } = connect(process.env.DATABASE_URL).options;
  return hosts.map((host, index) => resolved("database", host, ports[index] ?? 5432));
}

/** Where this process knows Rootline's database and dashboard to be. */
export async function findOwnServices(database: { address: string | null; port: number }): Promise<OwnServices> {
  const url = publicUrl();
  // On a usual web port, a proxy may serve other sites from the same address.
  const published = url?.port ? [resolved("dashboard", hostOf(url), portOf(url))] : [];
  return {
    machine: Object.values(networkInterfaces()).flatMap((list) => list?.map(({ address }) => address) ?? []),
    services: [
      { name: "database", address: database.address ?? "127.0.0.1", port: database.port },
      { name: "dashboard", address: "127.0.0.1", port: dashboardAddress().port },
      ...(await Promise.all([...configuredDatabase(), ...published])).flat(),
    ],
  };
}
