//! A state diagram as an SVG drawing, in the layout that TikZ gets.

use std::fmt::Write;

use super::routes::{self, Area, Course, LABEL_LINE, Plan, Point, Route};
use super::states::States;
use super::{grid, shortened};
use crate::source::Diagnostic;
use crate::view::xml::escaped;

/// Pixels to the centimetre of the layout.
const SCALE: f64 = 48.0;
/// Room round the drawing, which also takes the arrow to the start.
const MARGIN: f64 = 0.9;

pub(super) fn states(diagram: &States) -> Result<String, Diagnostic> {
    diagram.check_size()?;
    let Plan { areas, entry, routes } = routes::plan(diagram, &grid::places(diagram));
    let mut body = String::new();
    for (state, &Area(centre, half)) in diagram.states.iter().zip(&areas) {
        let fill = if state.stops { "#e4e4e4" } else { "#fff" };
        for inset in [0.0, 0.07].into_iter().take(1 + usize::from(state.accepts)) {
            let [(x, y), (rx, ry)] = [centre, Point(half.0 - inset, inset - half.1)].map(pixels);
            let _ =
                writeln!(body, r#"<ellipse cx="{x}" cy="{y}" rx="{rx}" ry="{ry}" fill="{fill}"/>"#);
        }
        body += &text(&state.name, centre, 14);
    }
    let start = areas[diagram.start];
    body += &arrow(&[start.beyond(entry.1, 0.6), start.beyond(entry.1, 0.0)], "L");
    for (edge, Route { course, curve, label, .. }) in diagram.edges.iter().zip(&routes) {
        body += &match *course {
            Course::Bend(_) => arrow(curve, "L"),
            Course::Loop(angle) => {
                let out = |(turn, reach)| {
                    areas[edge.from].beyond(Point(1.0, 0.0).turned(angle + turn), reach)
                };
                arrow(&[(20, 0.0), (20, 1.0), (-20, 1.0), (-20, 0.0)].map(out), "C")
            }
        };
        let top = label.0.1 + (edge.labels.len() as f64 - 1.0) * LABEL_LINE / 2.0;
        for (line, words) in edge.labels.iter().enumerate() {
            body += &text(words, Point(label.0.0, top - line as f64 * LABEL_LINE), 12);
        }
    }

    let all =
        || areas.iter().chain(routes.iter().map(|route| &route.label)).map(|it| it.grown(MARGIN));
    let most = |of: fn(Area) -> f64| (all().map(of).fold(f64::MIN, f64::max) * SCALE).round();
    let (left, top) = (-most(|it| it.1.0 - it.0.0), -most(|it| it.1.1 + it.0.1));
    let (width, height) = (most(|it| it.1.0 + it.0.0) - left, most(|it| it.1.1 - it.0.1) - top);
    Ok(format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="{left} {top} {width} {height}">
<marker id="tapejit-arrow" viewBox="0 0 10 10" refX="9" refY="5" markerWidth="8" markerHeight="8" orient="auto"><path d="M0 1L10 5L0 9z" fill="#222"/></marker>
<rect x="{left}" y="{top}" width="{width}" height="{height}" fill="#fff"/>
<g stroke="#222" stroke-width="1.2" font-family="monospace" text-anchor="middle">
{body}</g>
</svg>
"##
    ))
}

/// The layout's y grows upward.
fn pixels(Point(x, y): Point) -> (f64, f64) {
    let tenths = |length: f64| (length * SCALE * 10.0).round() / 10.0;
    (tenths(x), tenths(-y))
}

/// A path through `points`, by straight lines for the `command` L, or as one curve for C.
fn arrow(points: &[Point], command: &str) -> String {
    let points =
        Vec::from_iter(points.iter().map(|&point| pixels(point)).map(|(x, y)| format!("{x} {y}")));
    let (first, rest) = (&points[0], points[1..].join(" "));
    format!(
        "<path d=\"M{first}{command}{rest}\" fill=\"none\" marker-end=\"url(#tapejit-arrow)\"/>\n"
    )
}

fn text(words: &str, centre: Point, size: u8) -> String {
    let (words, (x, y)) = (escaped(&shortened(words)), pixels(centre));
    format!(
        "<text x=\"{x}\" y=\"{y}\" dy=\".35em\" font-size=\"{size}\" fill=\"#222\" stroke=\"none\">{words}</text>\n"
    )
}
