// The worker that holds Graphviz.

import { instance } from "@viz-js/viz";
import { serve } from "./serve";

type Point = [x: number, y: number];

/** One of Graphviz's operations of drawing. A capital letter fills its shape. */
export type Operation =
  | { op: "e" | "E"; rect: [x: number, y: number, rx: number, ry: number] }
  | { op: "p" | "P" | "b" | "B"; points: Point[] }
  | { op: "T"; pt: Point; text: string }
  | { op: "F"; size: number }
  | { op: "c" | "C" | "S" | "t" };

export interface Figure {
  _draw_?: Operation[];
  /** Its label, and the head of its arrow. */
  _ldraw_?: Operation[];
  _hdraw_?: Operation[];
}

export interface Graph {
  /** Two opposite corners, as `x,y,x,y`. */
  bb: string;
  objects?: (Figure & { name: string })[];
  /** The ends are indices into `objects`. */
  edges?: (Figure & { tail: number; head: number })[];
}

export type Layout = { layOut(dot: string): Graph };

serve(async (): Promise<Layout> => {
  const graphviz = await instance();
  return { layOut: (dot) => graphviz.renderJSON(dot, { yInvert: true }) as Graph };
});
