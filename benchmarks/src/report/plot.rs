//! A sweep as an SVG plot. Shape and colour both give the algorithm; a plain version is dashed and hollow.

use super::sweep::Sweep;
use crate::contestants::Contestant;
use crate::error::Result;
use plotters::coord::Shift;
use plotters::prelude::*;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Pixel = (i32, i32);

const SIZE: (u32, u32) = (780, 400);
const LEGEND_WIDTH: u32 = 170;
const FONT: (&str, u32) = ("sans-serif", 16);

/// Both axes are logarithmic, and count in these parts of a decade.
const DECADE: i32 = 1000;

/// From 100 ns up.
const TIMES: [&str; 9] = ["100 ns", "1 µs", "10 µs", "100 µs", "1 ms", "10 ms", "100 ms", "1 s", "10 s"];

fn position(value: f64) -> i32 {
    (value.log10() * f64::from(DECADE)).round() as i32
}

pub(super) fn svg(sweep: &Sweep) -> Result<String> {
    let mut svg = String::new();
    draw(&SVGBackend::with_string(&mut svg, SIZE).into_drawing_area(), sweep)?;
    Ok(svg)
}

fn draw(page: &Area<'_>, sweep: &Sweep) -> Result<()> {
    page.fill(&WHITE)?;
    let (plot, legend) = page.split_horizontally(SIZE.0 - LEGEND_WIDTH);
    let columns = Vec::from_iter(sweep.sizes.iter().map(|&size| position(size as f64)));
    let rows = Vec::from_iter((0..TIMES.len() as i32).map(|decade| decade * DECADE));
    let (left, right) = (columns[0], columns[columns.len() - 1]);
    let margin = (right - left) / 30;
    let mut chart = ChartBuilder::on(&plot)
        .caption(sweep.family.to_string(), (FONT.0, 22))
        .margin(12)
        .x_label_area_size(45)
        .y_label_area_size(80)
        .build_cartesian_2d(
            (left - margin..right + margin).with_key_points(columns.clone()),
            (-DECADE / 2..rows[rows.len() - 1] - DECADE / 2).with_key_points(rows[..rows.len() - 1].to_vec()),
        )?;
    chart
        .configure_mesh()
        .x_desc("n")
        .y_desc("analysis time")
        .label_style(FONT)
        .bold_line_style(BLACK.mix(0.1))
        .x_label_formatter(&|x| sweep.sizes[columns.partition_point(|column| column < x)].to_string())
        .y_label_formatter(&|y| TIMES[(y / DECADE) as usize].to_owned())
        .draw()?;
    // Backwards, which leaves auto on top.
    for (row, &(contestant, _)) in sweep.series.iter().enumerate().rev() {
        let pixel = |size, seconds: f64| chart.backend_coord(&(position(size), position(seconds * 1e7)));
        let costs = sweep.finished(contestant);
        let line = Vec::from_iter(costs.iter().map(|(size, cost)| pixel(*size as f64, cost.analysis)));
        let (pen, y) = (Pen::of(contestant), 60 + 30 * row as i32);
        pen.draw(page, &line, &line)?;
        pen.draw(&legend, &[(0, y), (50, y)], &[(25, y)])?;
        legend.draw(&Text::new(contestant.to_string(), (58, y - 6), FONT))?;
    }
    Ok(page.present()?)
}

struct Pen {
    colour: RGBColor,
    /// The marker's corners.
    shape: &'static [Pixel],
    plain: bool,
}

impl Pen {
    fn of(contestant: Contestant) -> Self {
        use Contestant::*;
        // The colours are Okabe and Ito's, which colour-blind readers can tell apart.
        let (colour, shape): (_, &[Pixel]) = match contestant {
            Auto => (BLACK, &[(-3, -1), (-1, -3), (1, -3), (3, -1), (3, 1), (1, 3), (-1, 3), (-3, 1)]),
            Pump | PlainPump => (RGBColor(0, 114, 178), &[(-4, -4), (4, -4), (4, 4), (-4, 4)]),
            Frontier | PlainFrontier => (RGBColor(0, 158, 115), &[(0, -6), (6, 4), (-6, 4)]),
            Pending | PlainPending => (RGBColor(213, 94, 0), &[(0, -6), (6, 0), (0, 6), (-6, 0)]),
            Worklist => (RGBColor(204, 121, 167), &[(0, 6), (6, -4), (-6, -4)]),
            Bdd => (RGBColor(230, 159, 0), &[(-6, -5), (6, 5), (6, -5), (-6, 5)]),
        };
        Pen { colour, shape, plain: matches!(contestant, PlainPump | PlainFrontier | PlainPending) }
    }

    fn draw(&self, area: &Area<'_>, line: &[Pixel], marks: &[Pixel]) -> Result<()> {
        if self.plain {
            area.draw(&plotters::element::DashedPathElement::new(line.to_vec(), 7, 5, self.colour))?;
        } else {
            area.draw(&PathElement::new(line, self.colour.stroke_width(2)))?;
        }
        for (x, y) in marks {
            let corners = self.shape.iter().chain(&self.shape[..1]).map(|(dx, dy)| (x + dx, y + dy));
            let corners = Vec::from_iter(corners);
            area.draw(&Polygon::new(corners.clone(), if self.plain { WHITE } else { self.colour }))?;
            area.draw(&PathElement::new(corners, self.colour))?;
        }
        Ok(())
    }
}
