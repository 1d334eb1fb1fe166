//! A [`Growth`] as text, a web page or a plot.

use super::canvas::{Axis, BLUE, Canvas, ORANGE};
use super::table::{ABSENT, Table};
use super::words::{Escaped, exactly, roughly, visible};
use super::{charts, page};
use crate::growth::{COUNTS, FEWEST_SIZES, Growth, Size};

/// How many straight pieces make a curve.
const PIECES: u32 = 60;
const NO_ORDER: &str = "none";

/// The table and what is said of it, for a terminal.
pub fn text(growth: &Growth) -> String {
    let text =
        format!("{}\n\n{}\n", super::text::table(&table(growth)), remarks(growth).join("\n"));
    text.chars().map(visible).collect()
}

/// The whole page.
pub fn html(growth: &Growth) -> String {
    let mut html = page::head(&format!("The growth of {}", growth.expression));
    html += &format!("<p class=\"method\">After {}</p>\n", Escaped(&growth.file));
    html += &page::plots(panels(growth));
    html += &super::table::html(&table(growth));
    html.extend(remarks(growth).iter().map(|remark| format!("<p>{}</p>\n", Escaped(remark))));
    html + page::FOOT
}

/// One SVG file with a plot of each count.
pub fn svg(growth: &Growth) -> String {
    charts::sheet(&panels(growth), COUNTS.len(), &format!("The growth of {}", growth.expression))
}

fn table(growth: &Growth) -> Table {
    let row = |first: String, cells: [String; 3]| [first].into_iter().chain(cells).collect();
    let sizes = growth.sizes.iter().map(|Size { n, counts }| match counts {
        Ok(counts) => row(exactly(*n), counts.map(exactly)),
        Err(_) => row(exactly(*n), [ABSENT; 3].map(str::to_owned)),
    });
    let orders = [0, 1, 2].map(|count| growth.fit(count).map_or(NO_ORDER, |fit| fit.order.name()));
    let fits = row("fits".to_owned(), orders.map(str::to_owned));
    Table::new(["n"].into_iter().chain(COUNTS), sizes.chain([fits]))
}

fn remarks(growth: &Growth) -> Vec<String> {
    let failures = growth.sizes.iter().filter_map(|Size { n, counts }| {
        Some(format!("n = {} is left out: {}", exactly(*n), counts.as_ref().err()?))
    });
    let caveat = if growth.points(0).len() < FEWEST_SIZES {
        format!("It takes at least {FEWEST_SIZES} sizes to fit an order.")
    } else {
        "An order that fits a few sizes is evidence, not proof.".to_owned()
    };
    failures.chain([caveat]).collect()
}

fn panels(growth: &Growth) -> Vec<String> {
    (0..COUNTS.len()).map(|count| plot(growth, count).finish()).collect()
}

fn plot(growth: &Growth, count: usize) -> Canvas {
    let (name, points, fit) = (COUNTS[count], growth.points(count), growth.fit(count));
    let [smallest, largest] =
        [points.first(), points.last()].map(|it| it.map_or(0, |it| it.0) as f64);
    let sizes =
        (0..=PIECES).map(|at| smallest + (largest - smallest) * f64::from(at) / f64::from(PIECES));
    let curve: Vec<_> = sizes.filter_map(|n| Some((n, fit.as_ref()?.at(n)))).collect();
    let heights = points.iter().map(|it| it.1 as f64).chain(curve.iter().map(|it| it.1));
    let up_to = |most: f64| Axis::covering(0.0, most, 1.0, |tick| roughly(tick.round() as u64));
    let title = match &fit {
        Some(fit) => format!("{name}: fits {}", fit.order.name()),
        None => format!("{name}: no order fits"),
    };
    // A millionth is rounding, and would cost the axis a whole step.
    let tallest = heights.fold(0.0, f64::max) * (1.0 - 1e-6);
    let mut canvas = Canvas::new(&title, (up_to(largest), "n"), (up_to(tallest), name));
    if fit.is_some() {
        canvas.legend(&[(BLUE, "counted"), (ORANGE, "fitted")]);
        canvas.line(curve, ORANGE, 1.5);
    }
    for (n, counted) in points {
        canvas.dot(
            (n as f64, counted as f64),
            BLUE,
            &format!("n = {}: {}", exactly(n), exactly(counted)),
        );
    }
    canvas
}
