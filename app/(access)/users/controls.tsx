import { Plus } from "lucide-react";
import type { ReactNode } from "react";
import { oidcSettings } from "../../../lib/ops/access/oidc-settings.ts";
import type { User } from "../../../lib/ops/types.ts";
import { NewPasswordField, OwnAccountFields } from "../../_access/fields.tsx";
import { Confirm } from "../../_kit/confirm.tsx";
import { Dialog } from "../../_kit/dialog.tsx";
import { Checkbox, Form, FormButtons, Submit, TextField } from "../../_kit/form.tsx";
import {
  addOwnUserAction,
  addUserAction,
  deleteUserAction,
  setAdministratorAction,
  setPasswordAction,
} from "../actions.ts";

export function NewUser(): ReactNode {
  return (
    <Dialog
      variant="primary"
      title="New user"
      trigger={
        <>
          <Plus /> New user
        </>
      }
    >
      <Form action={addUserAction} done="Added.">
        <TextField name="email" type="email" label="Email" required />
        <TextField name="name" label="Name" />
        <NewPasswordField optional={oidcSettings() !== undefined} />
        <Checkbox name="administrator" label="Administrator of the installation and every company" />
        <FormButtons>
          <Submit>Add user</Submit>
        </FormButtons>
      </Form>
    </Dialog>
  );
}

export function FirstUser(): ReactNode {
  return (
    <Dialog variant="primary" title="Your account" trigger="Create the first administrator">
      <p className="text-muted">From then on, everyone must sign in. This cannot be undone.</p>
      <Form action={addOwnUserAction}>
        <OwnAccountFields />
        <FormButtons>
          <Submit>Create and sign in</Submit>
        </FormButtons>
      </Form>
    </Dialog>
  );
}

export function UserControls({ user: { email, isAdministrator } }: { user: User }): ReactNode {
  const standing = isAdministrator ? "Demote" : "Promote";
  return (
    <div className="flex items-end justify-end gap-1 max-md:flex-col">
      <Dialog
        small
        variant="quiet"
        trigger="Set password"
        aria-label={`Set password of ${email}`}
        title={`New password for ${email}`}
      >
        <Form action={setPasswordAction.bind(null, email)} done="Saved. They are signed out everywhere.">
          <NewPasswordField />
          <FormButtons>
            <Submit>Save</Submit>
          </FormButtons>
        </Form>
      </Dialog>
      <Confirm
        small
        variant="quiet"
        trigger={standing}
        aria-label={`${standing} ${email}`}
        title={`${standing} ${email}?`}
        submit={standing}
        action={setAdministratorAction.bind(null, email, !isAdministrator)}
      >
        {isAdministrator
          ? "They keep only their roles in companies."
          : "An administrator manages every user and company, and can read any file or variable that Rootline can."}
      </Confirm>
      <Confirm
        small
        variant="quiet"
        trigger="Delete"
        aria-label={`Delete ${email}`}
        title={`Delete ${email}?`}
        submit="Delete user"
        done="Deleted."
        action={deleteUserAction.bind(null, email)}
      >
        They are signed out at once. API tokens that they created stay valid until they are revoked.
      </Confirm>
    </div>
  );
}
