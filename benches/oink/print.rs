//! Figures as Markdown.

pub fn header(columns: &[&str]) {
    println!("| {} |\n| --- |{}", columns.join(" | "), " ---: |".repeat(columns.len() - 1));
}

pub fn ms(seconds: f64) -> String {
    let decimals = [0.1, 0.01].iter().filter(|&&bound| seconds < bound).count();
    format!("{:.decimals$}", seconds * 1e3)
}

pub fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

pub fn spread(values: &[f64]) -> String {
    let (least, most) = values
        .iter()
        .fold((f64::INFINITY, 0.0f64), |(least, most), &value| (least.min(value), most.max(value)));
    format!("geometric mean {:.2}, from {least:.2} to {most:.2}", geometric_mean(values))
}
