import { expect, test } from "vitest";
import { whyAddressIsRefused } from "../../lib/base/addresses.ts";

// The rule is a pure function. Nothing here connects to anything.

const OWN = {
  machine: ["192.168.1.20", "fd00::20"],
  services: [
    { name: "dashboard", address: "127.0.0.1", port: 3000 },
    { name: "database", address: "10.0.0.5", port: 5432 },
  ],
};

test.for([
  "169.254.0.1",
  "169.254.169.254",
  "169.254.255.255",
  "2852039166",
  "0xa9fea9fe",
  "0251.0376.0251.0376",
  "169.254.43518",
  "::ffff:169.254.169.254",
  "::FFFF:a9fe:a9fe",
  "0:0:0:0:0:ffff:a9fe:a9fe",
  "::a9fe:a9fe",
  "::ffff:0:a9fe:a9fe",
  "64:ff9b::a9fe:a9fe",
  "2002:a9fe:a9fe::1",
  "fe80::1",
  "FE80::1%eth0",
  "[fe80::1]",
  "febf::1",
  "fd00:ec2::254",
  "100.100.100.200",
])("%s is refused as link-local", (address) => {
  expect(whyAddressIsRefused(address, 80, OWN)).toContain("link-local");
});

test.for(["127.0.0.1", "127.9.9.9", "0.0.0.0", "::", "::1", "::ffff:127.0.0.1", "192.168.1.20", "fd00:0::20"])(
  "%s is this machine, so only the dashboard's port is refused there",
  (address) => {
    expect(whyAddressIsRefused(address, 3000, OWN)).toBe("it is Rootline's own dashboard");
    expect(whyAddressIsRefused(address, 5432, OWN)).toBeUndefined();
  },
);

test("a database on another machine is refused there, on its port alone", () => {
  expect(whyAddressIsRefused("::ffff:10.0.0.5", 5432, OWN)).toBe("it is Rootline's own database");
  expect(whyAddressIsRefused("10.0.0.5", 5433, OWN)).toBeUndefined();
});

test.for([
  "10.0.0.6",
  "172.16.0.1",
  "192.168.1.21",
  "169.253.255.255",
  "169.255.0.0",
  "fd00::21",
  "fec0::1",
  "203.0.113.7",
])("%s is allowed", (address) => {
  for (const port of [3000, 5432]) expect(whyAddressIsRefused(address, port, OWN)).toBeUndefined();
});

test.for(["", "plant.example", "1.2.3.4.5"])("%j is refused, since it is no address", (text) => {
  expect(whyAddressIsRefused(text, 80, OWN)).toBe("it is not an IP address");
});
