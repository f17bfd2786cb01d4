/** Each `parent` value in use, with the `parent` of the attribute that it stands for. Undefined if there is none. */
export type Branches = Map<string, string | undefined>;

/** The `parent` values to show at the top: that of the roots, those that stand for nothing, and one of each cycle. */
export function topsAmong(branches: Branches): string[] {
  const keys = [''];
  const walked = new Set<string>();
  for (const start of branches.keys()) {
    const trail = new Set<string>();
    for (let key: string | undefined = start; key && !walked.has(key); key = branches.get(key)) {
      if (branches.get(key) === undefined || trail.has(key)) keys.push(key);
      if (trail.has(key)) break;
      trail.add(key);
    }
    trail.forEach((key) => walked.add(key));
  }
  return keys;
}
