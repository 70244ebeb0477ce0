// Swaps 0 and 1 in the first three cells: tapejit run machines/a-machine/invert.js 110
const description = [
  ['first', 0, 'leave first', PRINT],
  ['first', 1, 'leave first', ERASE],
  ['leave first', 0, 'second', RIGHT],
  ['leave first', 1, 'second', RIGHT],
  ['second', 0, 'leave second', PRINT],
  ['second', 1, 'leave second', ERASE],
  ['leave second', 0, 'third', RIGHT],
  ['leave second', 1, 'third', RIGHT],
  // No rule starts with 'done', so the machine halts there.
  ['third', 0, 'done', PRINT],
  ['third', 1, 'done', ERASE],
];
