import { expect, test } from "vitest";
import { rootline } from "../support/cli.ts";
import { newCompany } from "../support/store.ts";
import { cookieFor, PASSWORD, sessionFor, useSharedSession } from "./support.ts";

const session = useSharedSession();
const command = (line, input) => rootline(line.split(" "), { env: { DATABASE_URL: session.store.url }, input });

test("a user that the command adds signs in with the piped password, and has the role that it grants", async () => {
  const company = await newCompany(session);
  const email = "shift@example.com";
  expect(await command(`user add ${email}`, "short\n")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("at least 10"),
  });
  expect(await command(`user add ${email}`, `${PASSWORD}\r\n`)).toMatchObject({ status: 0 });
  expect(await command(`user grant ${email} ${company}`)).toMatchObject({ status: 2 });
  await command(`user grant ${email} ${company} operator`);
  const { actor } = await sessionFor(session, { cookie: await cookieFor(session, email) });
  expect(actor).toMatchObject({ isAdministrator: false, roles: new Map([[company, "operator"]]) });
});

test("token create prints the token alone on standard output", async () => {
  const company = await newCompany(session);
  const { stdout } = await command(`token create ${company} line-3`);
  const { actor } = await sessionFor(session, { authorization: `Bearer ${stdout}` });
  expect(actor).toEqual({ kind: "token", name: "line-3", company, role: "viewer" });
});
