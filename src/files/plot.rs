//! Line charts as SVG.

use std::ops::Range;

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::files::failure::Failure;

pub type Point = (f64, f64);

/// The palette of Okabe and Ito, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
    RGBColor(140, 140, 140),
];
/// The drawing has this many units to a pixel, since its coordinates are whole numbers.
const UNIT: u32 = 4;
const WIDTH: u32 = 900 * UNIT;
const HEIGHT: u32 = 310 * UNIT;

fn font(size: u32) -> FontDesc<'static> {
    ("sans-serif", size * UNIT).into_font()
}

/// A curve of any length, thinned to the lowest and highest point of each of some buckets.
#[derive(Clone, Default)]
pub struct Envelope {
    buckets: Vec<[Point; 2]>,
    /// Each bucket takes 2 to this power points.
    doublings: u32,
    count: u64,
}

impl Envelope {
    const BUCKETS: usize = 1600;

    fn merge(a: [Point; 2], b: [Point; 2]) -> [Point; 2] {
        [if b[0].1 < a[0].1 { b[0] } else { a[0] }, if b[1].1 > a[1].1 { b[1] } else { a[1] }]
    }

    pub fn push(&mut self, point: Point) {
        if self.count >> self.doublings == Self::BUCKETS as u64 {
            self.buckets =
                self.buckets.chunks(2).map(|pair| Self::merge(pair[0], pair[1])).collect();
            self.doublings += 1;
        }
        match self.buckets.get_mut((self.count >> self.doublings) as usize) {
            Some(bucket) => *bucket = Self::merge(*bucket, [point; 2]),
            None => self.buckets.push([point; 2]),
        }
        self.count += 1;
    }
}

impl FromIterator<Point> for Envelope {
    fn from_iter<I: IntoIterator<Item = Point>>(points: I) -> Self {
        let mut envelope = Self::default();
        points.into_iter().for_each(|point| envelope.push(point));
        envelope
    }
}

impl IntoIterator for Envelope {
    type Item = Point;
    type IntoIter = std::vec::IntoIter<Point>;

    fn into_iter(self) -> Self::IntoIter {
        let in_order =
            |[low, high]: [Point; 2]| if low.0 <= high.0 { [low, high] } else { [high, low] };
        let mut points: Vec<Point> = self.buckets.into_iter().flat_map(in_order).collect();
        points.dedup();
        points.into_iter()
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Line,
    Dashed,
    Dots,
}

struct Series {
    label: String,
    style: Style,
    colour: RGBColor,
    points: Vec<Point>,
}

#[derive(Default)]
struct Axis {
    label: String,
    /// If the axis is logarithmic, the most decades that it shows.
    decades: Option<f64>,
    range: Option<Range<f64>>,
}

impl Axis {
    fn position(&self, value: f64) -> f64 {
        if self.decades.is_some() { value.log10() } else { value }
    }

    fn span(&self, positions: impl Iterator<Item = f64> + Clone, padding: f64) -> Range<f64> {
        if let Some(range) = &self.range {
            return self.position(range.start)..self.position(range.end);
        }
        let high = positions.clone().fold(f64::MIN, f64::max);
        let low =
            positions.fold(f64::MAX, f64::min).max(high - self.decades.unwrap_or(f64::INFINITY));
        match high - low {
            _ if high <= f64::MIN => 0.0..1.0,
            size if size > 1e-6 * high.abs().max(1e-290) => {
                low - padding * size..high + padding * size
            }
            _ => low - 0.5 * low.abs().max(1.0)..high + 0.5 * high.abs().max(1.0),
        }
    }

    /// On a logarithmic axis, few enough to fall on whole decades.
    fn tick_count(&self, span: &Range<f64>) -> usize {
        let decades =
            self.decades.map(|_| (span.end - span.start) as usize).filter(|&decades| decades >= 2);
        decades.map_or(10, |decades| (decades + 1).min(10))
    }

    fn tick(&self, position: f64, span: &Range<f64>) -> String {
        let position = if position.abs() < 1e-9 * (span.end - span.start) { 0.0 } else { position };
        let value = if self.decades.is_some() { 10f64.powf(position) } else { position };
        let rounded: f64 = format!("{value:.*e}", if self.decades.is_some() { 1 } else { 6 })
            .parse()
            .unwrap_or(value);
        if rounded == 0.0 || (1e-3..1e6).contains(&rounded.abs()) {
            format!("{}", rounded + 0.0)
        } else {
            format!("{rounded:e}")
        }
    }
}

pub struct Chart {
    pub title: String,
    axes: [Axis; 2],
    series: Vec<Series>,
    /// Labelled vertical lines.
    marks: Vec<(String, f64)>,
    is_square: bool,
}

impl Chart {
    pub fn new(title: &str, x_label: &str, y_label: &str) -> Self {
        let axes = [x_label, y_label].map(|label| Axis { label: label.into(), ..Axis::default() });
        Self { title: title.into(), axes, series: Vec::new(), marks: Vec::new(), is_square: false }
    }

    pub fn log_x(mut self) -> Self {
        self.axes[0].decades = Some(12.0);
        self
    }

    /// Shows at most `decades` below the largest value.
    pub fn log_y(mut self, decades: f64) -> Self {
        self.axes[1].decades = Some(decades);
        self
    }

    pub fn y_range(mut self, low: f64, high: f64) -> Self {
        self.axes[1].range = Some(low..high);
        self
    }

    /// Equal scales, out to `reach` from the origin.
    pub fn square(mut self, reach: f64) -> Self {
        self.axes.iter_mut().for_each(|axis| axis.range = Some(-reach..reach));
        self.is_square = true;
        self
    }

    pub fn mark(mut self, label: &str, x: f64) -> Self {
        self.marks.push((label.into(), x));
        self
    }

    /// A series without a label shares the colour of the one before.
    fn with(mut self, label: &str, style: Style, points: impl IntoIterator<Item = Point>) -> Self {
        let labelled = self.series.iter().filter(|series| !series.label.is_empty()).count();
        let colour =
            COLOURS[labelled.saturating_sub(usize::from(label.is_empty())) % COLOURS.len()];
        self.series.push(Series {
            label: label.into(),
            style,
            colour,
            points: points.into_iter().collect(),
        });
        self
    }

    pub fn line(self, label: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.with(label, Style::Line, points)
    }

    pub fn dashed(self, label: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.with(label, Style::Dashed, points)
    }

    pub fn dots(self, label: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.with(label, Style::Dots, points)
    }

    fn height(&self) -> u32 {
        if self.is_square { WIDTH - 250 * UNIT } else { HEIGHT }
    }

    fn draw(
        &self,
        area: &DrawingArea<SVGBackend<'_>, plotters::coord::Shift>,
    ) -> Result<(), Box<dyn std::error::Error>> {
        let [x, y] = &self.axes;
        let placed = |series: &Series| -> Vec<Point> {
            let points =
                series.points.iter().map(|point| (x.position(point.0), y.position(point.1)));
            points.filter(|point| point.0.is_finite() && point.1.is_finite()).collect()
        };
        let curves: Vec<Vec<Point>> = self.series.iter().map(placed).collect();
        let has_dots = self.series.iter().any(|series| series.style == Style::Dots);
        let across =
            x.span(curves.iter().flatten().map(|point| point.0), if has_dots { 0.02 } else { 0.0 });
        let up = y.span(curves.iter().flatten().map(|point| point.1), 0.05);

        // The legend stands beside the plot, where it hides nothing.
        let (plot, side) = area.split_horizontally(if self.is_square {
            self.height()
        } else {
            WIDTH - 170 * UNIT
        });
        let mut chart = ChartBuilder::on(&plot)
            .caption(&self.title, font(21))
            .margin(12 * UNIT)
            .margin_right(20 * UNIT)
            .x_label_area_size(42 * UNIT)
            .y_label_area_size(72 * UNIT)
            .build_cartesian_2d(across.clone(), up.clone())?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(RGBColor(232, 232, 232).stroke_width(UNIT))
            .axis_style(BLACK.stroke_width(UNIT))
            .set_all_tick_mark_size(5 * UNIT)
            .label_style(font(15))
            .axis_desc_style(font(17))
            .x_labels(x.tick_count(&across))
            .y_labels(y.tick_count(&up))
            .x_desc(&x.label)
            .y_desc(&y.label)
            .x_label_formatter(&|position| x.tick(*position, &across))
            .y_label_formatter(&|position| y.tick(*position, &up))
            .draw()?;
        for (label, value) in self.marks.iter().filter(|mark| across.contains(&x.position(mark.1)))
        {
            let (at, grey) = (x.position(*value), RGBColor(110, 110, 110));
            let side =
                if at > 0.2 * across.start + 0.8 * across.end { HPos::Right } else { HPos::Left };
            chart.draw_series(DashedLineSeries::new(
                [(at, up.start), (at, up.end)],
                4 * UNIT,
                4 * UNIT,
                grey.stroke_width(UNIT),
            ))?;
            chart.draw_series([Text::new(
                format!("\u{a0}{label}\u{a0}"),
                (at, up.end),
                font(15).color(&grey).pos(Pos::new(side, VPos::Top)),
            )])?;
        }
        let is_inside = |point: &Point| {
            (across.start..=across.end).contains(&point.0) && (up.start..=up.end).contains(&point.1)
        };
        for (series, points) in self.series.iter().zip(&curves) {
            for run in points.split(|point| !is_inside(point)).filter(|run| !run.is_empty()) {
                let (run, stroke) = (run.iter().copied(), series.colour.stroke_width(UNIT + 1));
                match series.style {
                    Style::Line => chart.draw_series(LineSeries::new(run, stroke))?,
                    Style::Dashed => {
                        chart.draw_series(DashedLineSeries::new(run, 6 * UNIT, 4 * UNIT, stroke))?
                    }
                    Style::Dots => chart.draw_series(
                        run.map(|point| Circle::new(point, 3 * UNIT, series.colour.filled())),
                    )?,
                };
            }
        }
        for (row, series) in
            self.series.iter().filter(|series| !series.label.is_empty()).enumerate()
        {
            let at = |x: i32, y: i32| (x * UNIT as i32, (y + 55 + 20 * row as i32) * UNIT as i32);
            match series.style {
                Style::Dots => {
                    side.draw(&Circle::new(at(9, 0), 3 * UNIT, series.colour.filled()))?
                }
                _ => side.draw(&PathElement::new(
                    [at(0, 0), at(18, 0)],
                    series.colour.stroke_width(2 * UNIT),
                ))?,
            }
            side.draw(&Text::new(series.label.as_str(), at(24, -5), font(16)))?;
        }
        Ok(())
    }
}

pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// The charts, one below another, with `description` for readers of the file.
pub fn svg(charts: &[Chart], description: &str) -> Result<String, Failure> {
    let mut text = String::new();
    let size = (WIDTH, charts.iter().map(Chart::height).sum());
    let draw = |text: &mut String| -> Result<(), Box<dyn std::error::Error>> {
        let whole = SVGBackend::with_string(text, size).into_drawing_area();
        whole.fill(&WHITE)?;
        let mut rest = whole.clone();
        for chart in charts {
            let (area, below) = rest.split_vertically(chart.height());
            chart.draw(&area)?;
            rest = below;
        }
        Ok(whole.present()?)
    };
    draw(&mut text).map_err(|error| Failure::Other(format!("cannot draw a plot: {error}")))?;
    let sized = |unit: u32| format!("width=\"{}\" height=\"{}\"", size.0 / unit, size.1 / unit);
    Ok(text.replacen(&sized(1), &sized(UNIT), 1).replacen(
        ">",
        &format!(">\n<desc>{}</desc>", escape(description)),
        1,
    ))
}
