//! The reliability diagram: one panel for each mix, with the number of payments in each bin.

use super::record::Bin;

const SIDE: f64 = 200.0;
const STEP: f64 = 270.0;
const ROW: f64 = 305.0;
const COLUMNS: usize = 3;

fn panel(name: &str, bins: &[Bin]) -> String {
    let mut svg = format!(
        r##"<text x="100" y="-38" font-weight="600">{name}</text><rect width="{SIDE}" height="{SIDE}" fill="none" stroke="#aab"/>"##
    );
    svg += &format!(r##"<path d="M0 {SIDE}L{SIDE} 0" stroke="#aab" stroke-dasharray="4 4"/>"##);
    for tick in [0.0, 0.5, 1.0] {
        svg += &format!(
            r#"<text x="{}" y="215">{tick}</text><text x="-14" y="{}">{tick}</text>"#,
            tick * SIDE,
            SIDE - tick * SIDE + 4.0
        );
    }
    svg += r#"<text x="100" y="232">forecast chance of full payment</text><text transform="translate(-32 100) rotate(-90)">paid in full</text>"#;
    for Bin { count, forecast, outcome } in bins {
        let (x, y, radius) = (forecast * SIDE, SIDE - outcome * SIDE, 1.0 + 1.8 * (*count as f64).log10());
        svg += &format!(
            r##"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" fill="#2a66c8" fill-opacity="0.7"></circle>"##
        );
        // The counts stand in a row of columns above the panel, each over its own bin.
        let column = ((forecast * 10.0).floor().min(9.0) + 0.5) * SIDE / 10.0 + 3.0;
        svg += &format!(
            r#"<text transform="translate({column} -4) rotate(-90)" text-anchor="start" font-size="9">{count}</text>"#
        );
    }
    svg
}

pub fn svg(curves: &[(&str, Vec<Bin>)]) -> String {
    let (width, height) = (COLUMNS as f64 * STEP + 10.0, curves.len().div_ceil(COLUMNS) as f64 * ROW + 10.0);
    let panels = curves.iter().enumerate().map(|(at, (name, bins))| {
        let (x, y) = (55.0 + (at % COLUMNS) as f64 * STEP, 60.0 + (at / COLUMNS) as f64 * ROW);
        format!("<g transform=\"translate({x} {y})\">{}</g>\n", panel(name, bins))
    });
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" font-family=\"sans-serif\" font-size=\"11\" \
         text-anchor=\"middle\">\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}</svg>\n",
        panels.collect::<String>()
    )
}
