//! A bar for each game, on a logarithmic scale.

use crate::print::geometric_mean;

const LEFT: f64 = 50.0;
const WIDTH: f64 = 680.0;
const BASE: f64 = 210.0;
const DECADE: f64 = 70.0;

pub fn svg(mut ratios: Vec<(String, f64)>) -> String {
    ratios.sort_by(|left, right| left.1.total_cmp(&right.1));
    let height = |ratio: f64| BASE - DECADE * ratio.log10();
    let rule =
        |ratio: f64, style: &str| format!("<path d='M{LEFT} {:.1}h{WIDTH}' {style}/>\n", height(ratio));
    let label = |x: f64, y: f64, anchor: &str, text: &str| {
        format!("<text x='{x}' y='{y:.1}' text-anchor='{anchor}'>{text}</text>\n")
    };
    let mut svg = "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 750 245' font-family='sans-serif' font-size='13' fill='#1c2430'>\n\
                   <rect width='750' height='245' fill='white'/>\n"
        .to_owned();
    svg += &label(
        LEFT,
        20.0,
        "start",
        "From file to written solution: how many times faster than the best of Oink's solvers",
    );
    for ratio in [1.0, 3.0, 10.0, 30.0, 100.0] {
        svg += &(rule(ratio, "stroke='#d5dae1'")
            + &label(LEFT - 6.0, height(ratio) + 4.0, "end", &format!("{ratio}×")));
    }
    let step = WIDTH / ratios.len() as f64;
    for (index, (name, ratio)) in ratios.iter().enumerate() {
        let x = LEFT + step * (index as f64 + 0.5);
        let name = name.replace('&', "&amp;").replace('<', "&lt;");
        let bar = format!(
            "d='M{x:.1} {BASE}V{:.1}' stroke='#0072b2' stroke-width='{:.1}'",
            height(*ratio),
            0.75 * step
        );
        svg += &format!("<path {bar}><title>{name}: {ratio:.1}×</title></path>\n");
    }
    let mean = geometric_mean(&ratios.iter().map(|&(_, ratio)| ratio).collect::<Vec<f64>>());
    svg += &rule(mean, "stroke='#d55e00' stroke-dasharray='6 4'");
    svg += &label(LEFT + 4.0, height(mean) - 6.0, "start", &format!("geometric mean {mean:.1}×"));
    svg + &label(LEFT + WIDTH / 2.0, BASE + 22.0, "middle", &format!("{} games, sorted", ratios.len()))
        + "</svg>\n"
}
