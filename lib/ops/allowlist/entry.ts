import { z } from "zod";
import { label } from "../inputs.ts";

export const allowlistEntry = z.strictObject({
  name: label(200).describe("The interface's name."),
  version: label(200).describe("The interface's version."),
});
