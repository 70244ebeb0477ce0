/** What people call each language, and the usual ending of its files. */
const KNOWN = new Map<string, [title: string, ending?: string]>([
  ["1#", ["1#", "1sharp"]],
  ["a-machine", ["a-machine", "js"]],
  ["barak", ["Barak’s machines", "tm"]],
  ["ft-turing", ["ft_turing", "json"]],
  ["ir", ["tapejit IR", "ir"]],
  ["jflap", ["JFLAP", "jff"]],
  ["morphett", ["Morphett", "tm"]],
  ["nand-circ", ["NAND-CIRC", "nand"]],
  ["nand-tm", ["NAND-TM", "nand"]],
  ["nju", ["NJU", "tm"]],
  ["nql", ["NQL", "tm"]],
  ["parsimony", ["parsimony", "tm2"]],
  ["quadruples", ["Quadruples"]],
  ["smtm", ["Self-modifying machine", "smtm"]],
  ["standard", ["Standard text"]],
  ["t", ["T", "t"]],
  ["textbook", ["Textbook"]],
  ["turingmachine.io", ["turingmachine.io", "yaml"]],
  ["ugarte", ["turingmachinesimulator.com"]],
]);

export function titleOf(language: string): string {
  return KNOWN.get(language)?.[0] ?? language;
}

export function endingOf(language: string): string {
  return KNOWN.get(language)?.[1] ?? "txt";
}

/** An option for each of `languages`, in the order of their titles. */
export function options(languages: string[]): HTMLOptionElement[] {
  const all = languages.map((language) => new Option(titleOf(language), language));
  return all.sort((one, other) => one.text.localeCompare(other.text));
}
