//! Line charts.

use plotters::element::DashedPathElement;
use plotters::prelude::*;

use crate::samples::span;
use crate::text::short;

/// A named curve.
pub type Curve = (String, Vec<(f64, f64)>);

const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(90, 90, 90),
];

/// The length and the width of a dash, and the length of a gap, in pixels.
const DASH: u32 = 7;

/// A standalone SVG chart. Points that are not finite are left out.
pub fn line_plot(title: &str, x_label: &str, y_label: &str, series: &[Curve]) -> String {
    plot_with_bounds([title, x_label, y_label], series, &[])
}

/// Like [`line_plot`], with `bounds` that are broad dashes behind the curves, so that both show where they touch.
pub(crate) fn plot_with_bounds(labels: [&str; 3], series: &[Curve], bounds: &[Curve]) -> String {
    let mut svg = String::new();
    // Drawing into a string cannot fail.
    let _ = draw(&mut svg, labels.map(printable), series, bounds);
    svg
}

/// The back end escapes markup, but XML allows no control characters at all.
fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

fn draw(
    svg: &mut String,
    [title, x_label, y_label]: [String; 3],
    series: &[Curve],
    bounds: &[Curve],
) -> Result<(), Box<dyn std::error::Error>> {
    let finite = |curve: &Curve| curve.1.iter().copied().filter(|(x, y)| (x + y).is_finite()).collect::<Vec<_>>();
    let range = |pick: fn((f64, f64)) -> f64, margin: f64| {
        let [low, high] = Some(span(series.iter().chain(bounds).flat_map(finite).map(pick)))
            .filter(|[low, high]| low <= high)
            .unwrap_or([0.0, 1.0]);
        let pad = if high - low > 1e-9 * high.abs() { margin * (high - low) } else { 0.1 * high.abs().max(1e-9) };
        low - pad..high + pad
    };
    let area = SVGBackend::with_string(svg, (520, 400)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut builder = ChartBuilder::on(&area);
    builder.caption(title, ("sans-serif", 20)).margin(14).x_label_area_size(42).y_label_area_size(66);
    let mut chart = builder.build_cartesian_2d(range(|point| point.0, 0.01), range(|point| point.1, 0.05))?;
    let label = |x: &f64| short(*x);
    let mut axes = chart.configure_mesh();
    axes.x_desc(x_label).y_desc(y_label).x_labels(7).y_labels(7).x_label_formatter(&label).y_label_formatter(&label);
    axes.max_light_lines(0).bold_line_style(BLACK.mix(0.1)).label_style(("sans-serif", 15)).draw()?;
    for (curve, colour) in bounds.iter().zip(COLOURS.into_iter().cycle().skip(series.len())) {
        let style = colour.mix(0.5).stroke_width(DASH);
        chart
            .draw_series(DashedLineSeries::new(finite(curve), DASH, DASH, style))?
            .label(printable(&curve.0))
            .legend(move |(x, y)| DashedPathElement::new([(x, y), (x + 18, y)], DASH, DASH, style));
    }
    for (curve, colour) in series.iter().zip(COLOURS.into_iter().cycle()) {
        let points = finite(curve);
        let line = LineSeries::new(points.iter().copied(), colour.stroke_width(2).filled())
            .point_size(if points.len() < 45 { 3 } else { 0 });
        chart
            .draw_series(line)?
            .label(printable(&curve.0))
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 18, y)], colour.stroke_width(2)));
    }
    if series.len() + bounds.len() > 1 {
        chart
            .configure_series_labels()
            .position(SeriesLabelPosition::UpperMiddle)
            .background_style(WHITE.mix(0.85))
            .label_font(("sans-serif", 15))
            .draw()?;
    }
    Ok(area.present()?)
}
