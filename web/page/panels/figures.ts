// Graphviz's operations of drawing as SVG elements. The style sheet gives their colours.

import { svg } from "../dom";
import type { Figure, Operation } from "../engine/layout-worker";

/** Graphviz doubles each backslash in the text that it draws. */
function textOf({ text }: { text: string }): string {
  return text.replaceAll("\\\\", "\\");
}

/** The outline of `figure`, its arrow's head and its label. */
export function elementsOf(figure: Figure): SVGElement[] {
  let size = 14;
  const element = (operation: Operation): SVGElement[] => {
    const filled = /[EPB]/.test(operation.op) ? "filled" : undefined;
    switch (operation.op) {
      case "e":
      case "E": {
        const [cx, cy, rx, ry] = operation.rect;
        return [svg("ellipse", { class: filled, cx, cy, rx, ry })];
      }
      case "p":
      case "P":
        return [svg("polygon", { class: filled, points: operation.points.join(" ") })];
      case "b":
      case "B": {
        const [start, ...rest] = operation.points;
        return [svg("path", { class: filled, d: `M${start} C${rest.join(" ")}` })];
      }
      case "T": {
        const [x, y] = operation.pt;
        return [svg("text", { x, y, "font-size": size }, [textOf(operation)])];
      }
      case "F":
        size = operation.size;
        return [];
      default:
        return [];
    }
  };
  return [figure._draw_, figure._hdraw_, figure._ldraw_]
    .flatMap((all) => all ?? [])
    .flatMap(element);
}

export function labelOf(figure: Figure): string {
  return (figure._ldraw_ ?? [])
    .map((operation) => (operation.op === "T" ? textOf(operation) : ""))
    .join("");
}
