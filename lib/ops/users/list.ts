import { z } from "zod";
import { selectUsers } from "../../store/access/users.ts";
import { installationVerb } from "../verb.ts";

export const listUsers = installationVerb({
  name: "user.list",
  summary: "List the users, with their roles.",
  needs: "administrator",
  input: z.strictObject({}),
  run: ({ sql }) => selectUsers(sql),
});
