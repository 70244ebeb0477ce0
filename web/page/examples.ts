import type { Work } from "./work";

/** An entry of machines/index.json, with the contents of its files. */
export interface Example {
  title: string;
  language: string;
  work: Partial<Work>;
}
