//! The picture of a treasurer's trade: sales accepted against all that is lost.

use super::members::Terms;
use crate::measure::grouped;

const WIDTH: f64 = 520.0;
const HEIGHT: f64 = 320.0;
/// Losses run on a scale of powers of ten between these two. A smaller loss stands at the left edge.
const POWERS: (i32, i32) = (2, 6);
/// The lowest share of sales that the picture has room for.
const LOWEST: f64 = 0.6;
const COLOURS: [&str; 3] = ["#0072b2", "#009e73", "#d55e00"];

/// One run of the town.
pub struct Point {
    pub policy: &'static str,
    pub terms: Terms,
    /// The share of honest sales that was accepted.
    pub accepted: f64,
    /// What shops and guarantors lost, in tokens.
    pub lost: f64,
}

fn x(lost: f64) -> f64 {
    (lost.max(1.0).log10() - f64::from(POWERS.0)).max(0.0) / f64::from(POWERS.1 - POWERS.0) * WIDTH
}

fn y(accepted: f64) -> f64 {
    (1.0 - accepted) / (1.0 - LOWEST) * HEIGHT
}

fn axes() -> String {
    let loss = |power: i32| {
        let lost = 10f64.powi(power);
        let label = if power == POWERS.0 { "0".into() } else { grouped(lost) };
        format!(r##"<path d="M{0} 0V{HEIGHT}" stroke="#dde"/><text x="{0}" y="338">{label}</text>"##, x(lost))
    };
    let share = |tenths: i32| {
        let (at, label) = (y(f64::from(tenths) / 10.0), tenths * 10);
        format!(r##"<path d="M0 {at:.0}H{WIDTH}" stroke="#dde"/><text x="-28" y="{:.0}">{label}%</text>"##, at + 4.0)
    };
    let titles = r#"<text x="260" y="360">tokens lost by shops and guarantors together</text>
<text transform="translate(-56 160) rotate(-90)">honest sales accepted</text>
<text x="260" y="-34" font-weight="600" font-size="14">A town in which one member in ten takes all that it can</text>"#;
    let lines = (POWERS.0..=POWERS.1).map(loss).chain(((LOWEST * 10.0) as i32..=10).map(share));
    lines.chain([titles.into()]).collect::<Vec<_>>().join("\n")
}

/// A dot that is filled unless it is for prepaid members, and grows with their total.
fn dot((x, y): (f64, f64), colour: &str, total: f64, is_prepaid: bool) -> String {
    let (fill, radius) = (if is_prepaid { "#fff" } else { colour }, total.sqrt() / 1.9);
    format!(
        r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" fill="{fill}" fill-opacity="0.7" stroke="{colour}" stroke-width="2"/>"#
    )
}

fn key(policies: &[&str], totals: &[u128]) -> String {
    let by_policy = policies.iter().zip(COLOURS).map(|(name, colour)| (format!("policy: {name}"), colour, 120, false));
    let by_total = totals.iter().map(|total| (format!("total of {total}"), "#667", *total, false));
    let by_savings = [("no savings", false), ("savings equal to the total", true)];
    let by_savings = by_savings.map(|(name, is_prepaid)| (name.into(), "#667", 120, is_prepaid));
    let line = |(place, (name, colour, total, is_prepaid)): (usize, (String, &str, u128, bool))| {
        let y = 20.0 + 24.0 * (place + place / 3) as f64;
        let label = format!(r#"<text x="566" y="{}" text-anchor="start">{name}</text>"#, y + 4.0);
        dot((550.0, y), colour, total as f64, is_prepaid) + &label
    };
    by_policy.chain(by_total).chain(by_savings).enumerate().map(line).collect::<Vec<_>>().join("\n")
}

/// The picture of `points`, which come in threes: one for each policy.
pub fn svg(points: &[Point]) -> String {
    let policies: Vec<_> = points.iter().take(COLOURS.len()).map(|point| point.policy).collect();
    let totals = std::collections::BTreeSet::from_iter(points.iter().map(|point| point.terms.total));
    let dots = points.iter().zip(COLOURS.iter().cycle()).map(|(point, colour)| {
        dot((x(point.lost), y(point.accepted)), colour, point.terms.total as f64, point.terms.savings > 0) + "\n"
    });
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 810 435\" font-family=\"sans-serif\" font-size=\"12\" \
         text-anchor=\"middle\">\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n\
         <g transform=\"translate(80 60)\">\n{}\n{}\n{}</g>\n</svg>\n",
        axes(),
        key(&policies, &Vec::from_iter(totals)),
        dots.collect::<String>()
    )
}
