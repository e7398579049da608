import { findCredentials } from "../../interface/credentials.ts";
import { mapStrings, stringsOf } from "../../interface/references.ts";
import type { DriverDocument, InspectReport, InterfaceDocument } from "./report.ts";

/** The interface with a variable in place of each credential that its driver spells out. */
export function hideCredentials(document: InterfaceDocument): Pick<InspectReport, "interface" | "credentials"> {
  const stem =
    document.name
      .toUpperCase()
      .match(/[A-Z][A-Z\d]*/g)
      ?.join("_") ?? "SOURCE";
  const found = findCredentials(document.driver).map((credential, index) => ({
    ...credential,
    variable: `${stem}_SECRET${index === 0 ? "" : `_${index + 1}`}`,
  }));
  const driver = mapStrings(document.driver, (text, pointer) =>
    found
      .filter((credential) => credential.pointer === pointer)
      .reduceRight(
        (rest, { start, end, variable }) => `${rest.slice(0, start)}\${${variable}}${rest.slice(end)}`,
        text,
      ),
  );
  return {
    interface: { ...document, driver },
    credentials: found.map(({ variable, pointer }) => ({ variable, pointer })),
  };
}

/** A report's proposal with the credentials of the inspected driver put back, so that it runs as it is. */
export function withCredentials(report: InspectReport, inspected: DriverDocument): InterfaceDocument {
  const originals = new Map(stringsOf(inspected));
  const hidden = new Set(report.credentials.map(({ pointer }) => pointer));
  const driver = mapStrings(
    report.interface.driver,
    (text, pointer) => (hidden.has(pointer) && originals.get(pointer)) || text,
  );
  return { ...report.interface, driver };
}
