"use client";

import { Plus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Dialog } from "./_kit/dialog.tsx";
import { Checkbox, Form, FormButtons, Submit, TextField } from "./_kit/form.tsx";
import { createCompanyAction } from "./actions.ts";

function slugOf(name: string): string {
  const words =
    name
      .normalize("NFKD")
      .replace(/\p{M}/gu, "")
      .toLowerCase()
      .match(/[a-z0-9]+/g) ?? [];
  return words.join("-").slice(0, 63);
}

function NewCompanyForm(): ReactNode {
  const [name, setName] = useState("");
  const [slug, setSlug] = useState<string>();
  return (
    <Form action={createCompanyAction}>
      <TextField name="name" label="Name" value={name} onChange={(event) => setName(event.target.value)} />
      <TextField
        name="slug"
        label="Slug"
        hint="It stands in addresses and commands, and cannot change."
        className="font-mono"
        value={slug ?? slugOf(name)}
        onChange={(event) => setSlug(event.target.value)}
      />
      <Checkbox name="import" label="Start from a profile, which you choose next" />
      <FormButtons>
        <Submit>Create company</Submit>
      </FormButtons>
    </Form>
  );
}

export function NewCompany(): ReactNode {
  return (
    <Dialog
      variant="primary"
      title="New company"
      trigger={
        <>
          <Plus /> New company
        </>
      }
    >
      <NewCompanyForm />
    </Dialog>
  );
}
