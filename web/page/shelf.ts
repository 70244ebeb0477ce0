// The browser's storage. Each piece of work has an entry of its own, so that opening an example, a
// file or a link replaces nothing.

import { asWork, type Work } from "./work";

const PREFIX = "tapejit.work.";
/** In the storage of one tab, the id of the work that it has open. */
const OPEN = "tapejit.open";
/** The entry of an example that has not been changed, which is not listed as the user's. */
export const UNCHANGED = "example";

export interface Shelved {
  id: string;
  /** When it was last changed, in milliseconds since 1970. */
  saved: number;
  work: Work;
}

export function newId(): string {
  return crypto.getRandomValues(new Uint32Array(2)).join("-");
}

/** Stores `work` as what this tab has open, and tells whether the browser allowed that. */
export function save(id: string, work: Work): boolean {
  try {
    localStorage.setItem(PREFIX + id, JSON.stringify({ saved: Date.now(), work }));
    sessionStorage.setItem(OPEN, id);
    return true;
  } catch {
    return false;
  }
}

/** Whether another tab has stored something other than `work` under `id`. */
export function differs(id: string, work: Work): boolean {
  const stored = read(id);
  return stored !== undefined && JSON.stringify(stored.work) !== JSON.stringify(work);
}

export function forget(id: string): void {
  orNothing(() => localStorage.removeItem(PREFIX + id));
}

/** All that is stored, with the latest first. */
export function shelved(): Shelved[] {
  const keys = orNothing(() => Object.keys(localStorage)) ?? [];
  const ids = keys.filter((key) => key.startsWith(PREFIX)).map((key) => key.slice(PREFIX.length));
  const all = ids.flatMap((id) => read(id) ?? []);
  return all.sort((one, other) => other.saved - one.saved);
}

/** What this tab had open, or else the latest work of any tab. */
export function lastOpen(): Shelved | undefined {
  const [all, open] = [shelved(), orNothing(() => sessionStorage.getItem(OPEN))];
  return all.find(({ id }) => id === open) ?? all[0];
}

function read(id: string): Shelved | undefined {
  const entry = orNothing(() => JSON.parse(localStorage.getItem(PREFIX + id) ?? ""));
  const work = asWork(entry?.work);
  return work && { id, saved: Number(entry.saved) || 0, work };
}

/** A browser may forbid storage altogether, and any page of the same origin may have written it. */
function orNothing<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch {
    return undefined;
  }
}
