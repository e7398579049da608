import { Search } from "lucide-react";
import type { ReactNode } from "react";
import type { RecordFilter } from "../../../../../../lib/ops/records/filter.ts";
import { Button } from "../../../../../_kit/button.tsx";
import { FilterForm } from "../../../../../_kit/filter-form.tsx";

const COMPARISONS = { "": "is", is_not: "is not", contains: "contains", empty: "is empty" };

/** `fields` are offered as the user types, but any other may be named. */
export function SearchBar({
  filter,
  fields,
  children,
}: {
  filter: RecordFilter;
  fields: string[];
  children: ReactNode;
}): ReactNode {
  const { q, field, op, value, run, change } = filter;
  return (
    <FilterForm keep={{ run, change }}>
      <input
        type="search"
        name="q"
        aria-label="Search"
        placeholder="Search by id or text"
        defaultValue={q}
        className="control flex-1 basis-56"
      />
      <div className="flex flex-1 basis-80 gap-1">
        <input
          name="field"
          aria-label="Field"
          placeholder="Field"
          list="fields"
          autoComplete="off"
          defaultValue={field}
          className="control w-0 flex-1"
        />
        <select key={op} name="op" aria-label="Comparison" defaultValue={op} className="control">
          {Object.entries(COMPARISONS).map(([choice, label]) => (
            <option key={choice} value={choice}>
              {label}
            </option>
          ))}
        </select>
        <input
          name="value"
          aria-label="Value"
          placeholder="Value"
          autoComplete="off"
          defaultValue={value}
          className="control w-0 flex-1"
        />
      </div>
      <datalist id="fields">
        {fields.map((name) => (
          <option key={name} value={name} />
        ))}
      </datalist>
      <Button type="submit">
        <Search /> Search
      </Button>
      {children}
    </FilterForm>
  );
}
