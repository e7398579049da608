import type { ReactNode } from "react";
import type { Role } from "../../lib/ops/types.ts";
import { SelectField, TextField } from "../_kit/form.tsx";

export const ROLE_LABELS: Record<Role, string> = { viewer: "Viewer", operator: "Operator", admin: "Admin" };

export function RoleField({ role = "viewer" }: { role?: Role }): ReactNode {
  return (
    <SelectField
      name="role"
      label="Role"
      defaultValue={role}
      hint="A viewer reads and downloads. An operator also runs, replays and uploads. An admin also changes pipelines, sinks and settings."
    >
      {Object.entries(ROLE_LABELS).map(([value, label]) => (
        <option key={value} value={value}>
          {label}
        </option>
      ))}
    </SelectField>
  );
}

export function NewPasswordField({ label = "Password", optional }: { label?: string; optional?: boolean }): ReactNode {
  return (
    <TextField
      name="password"
      type="password"
      label={label}
      autoComplete="new-password"
      required={!optional}
      hint={`At least 10 characters.${optional ? " Leave it empty for single sign-on alone." : ""}`}
    />
  );
}

/** The fields of someone who makes their own account. */
export function OwnAccountFields(): ReactNode {
  return (
    <>
      <TextField name="email" type="email" label="Email" autoComplete="username" required />
      <TextField name="name" label="Name" autoComplete="name" />
      <NewPasswordField />
    </>
  );
}
