import { z } from "zod";

/** The keys that every driver takes, to spread into its schema. */
export const driverFields = {
  content_type: z.string().optional().describe("Replaces the content type in each record's metadata."),
  filename: z.string().optional().describe("Replaces the file name in each record's metadata."),
};
