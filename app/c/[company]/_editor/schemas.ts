import { z } from "zod";
import { interfaceFields } from "../../../../lib/interface/interface.ts";
import { scheduleSchema } from "../../../../lib/interface/schedule.ts";
import type { PlainJson } from "../../../../lib/record/exact-json.ts";
import { DRIVERS } from "../../../../lib/sources/drivers.ts";

/** As much of JSON Schema as the forms read. */
export interface FormSchema {
  type?: string;
  description?: string;
  default?: PlainJson;
  const?: PlainJson;
  enum?: string[];
  anyOf?: FormSchema[];
  items?: FormSchema;
  properties?: Record<string, FormSchema>;
  additionalProperties?: FormSchema | false;
  required?: string[];
}

export interface FormSchemas {
  drivers: Record<string, FormSchema>;
  contract: FormSchema;
  schedule: FormSchema;
}

/** The copy holds plain objects only, as a client component's props must. */
function formSchema(schema: z.ZodType): FormSchema {
  return JSON.parse(JSON.stringify(z.toJSONSchema(schema, { io: "input", unrepresentable: "any" })));
}

/** The forms' fields, from the schemas that validate them. */
export const FORM_SCHEMAS: FormSchemas = {
  drivers: Object.fromEntries(Object.entries(DRIVERS).map(([kind, { schema }]) => [kind, formSchema(schema)])),
  contract: formSchema(interfaceFields),
  schedule: formSchema(scheduleSchema),
};
