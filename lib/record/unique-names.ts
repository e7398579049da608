/** Column names as keys: a repeated one becomes `name_2`. `nameEmpty` gives the name for a column that has none. */
export function uniqueNames(names: readonly string[], nameEmpty: (index: number) => string = () => ""): string[] {
  const given = new Set(names);
  const lastSuffix = new Map<string, number>();
  const used = new Set<string>();
  return names.map((own, index) => {
    const base = own || nameEmpty(index);
    let name = base;
    // A name that the source gives to another column stays with that column.
    while (used.has(name) || (name !== own && given.has(name))) {
      lastSuffix.set(base, (lastSuffix.get(base) ?? 1) + 1);
      name = `${base}_${lastSuffix.get(base)}`;
    }
    used.add(name);
    return name;
  });
}
