import type { Sql } from "../../../db/connect.ts";
import { RootlineError } from "../../base/errors.ts";
import { findUser, type User } from "../../store/access/users.ts";

export async function requireUser(sql: Sql, email: string): Promise<User> {
  const user = await findUser(sql, email);
  if (user) return user;
  const message = `There is no user ${email}. The installation's administrator can add one, on the Users page or with \`rootline user add\`.`;
  throw new RootlineError("USER_NOT_FOUND", message, { kind: "not_found" });
}
