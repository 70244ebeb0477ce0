/**
 * All that the user has entered. Links and the browser's storage hold this as JSON, so a field is
 * never renamed or removed, and a new one has a default.
 */
export interface Work {
  /** The name of its file. */
  name: string;
  source: string;
  inputs: string[];
  /** Unless it is empty, this gives the cells of the first tape in place of inputs. */
  tape: string;
  /** If this is empty, the language is told from the source. */
  language: string;
  leftEdge: string;
  nondeterministic: boolean;
  /** A table of tests, and the states that accept and reject in them. */
  tests: string;
  accept: string;
  reject: string;
}

export const BLANK: Work = {
  name: "machine.txt",
  source: "",
  inputs: [],
  tape: "",
  language: "",
  leftEdge: "",
  nondeterministic: false,
  tests: "",
  accept: "",
  reject: "",
};

/** The work that `value` holds, unless one of its fields is of the wrong type. */
export function asWork(value: unknown): Work | undefined {
  if (typeof value !== "object" || value === null || !("source" in value)) return undefined;
  const given: Record<string, unknown> = { ...BLANK, ...value };
  const fits = Object.entries(BLANK).every(([key, usual]) => {
    const field = given[key];
    return Array.isArray(usual)
      ? Array.isArray(field) && field.every((item) => typeof item === "string")
      : typeof field === typeof usual;
  });
  const known = Object.keys(BLANK).map((key) => [key, given[key]]);
  return fits ? (Object.fromEntries(known) as Work) : undefined;
}

/** What the engine is sent of `work`. Fields for input that are all empty give no input. */
export function request(work: Work): string {
  const { source, tape, language, leftEdge, nondeterministic } = work;
  const inputs = work.inputs.some((input) => input !== "") ? work.inputs : [];
  // Half of a surrogate pair is not text, and the engine's JSON reader would refuse it.
  const whole = (_: string, value: unknown): unknown =>
    typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\ufffd") : value;
  return JSON.stringify({ source, inputs, tape, language, leftEdge, nondeterministic }, whole);
}
