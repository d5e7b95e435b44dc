//! The ratios to the peers as bars on a logarithmic scale.

const LEFT: f64 = 340.0;
const PER_DECADE: f64 = 125.0;

pub fn svg(speedups: &[(String, f64)]) -> String {
    let (height, x) =
        (speedups.len() * 28 + 64, |ratio: f64| LEFT + PER_DECADE * ratio.max(1.0).log10());
    let mut out = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='780' height='{height}' font-family='sans-serif' font-size='13'>\n"
    );
    out += "<rect width='100%' height='100%' fill='white'/>\n<text x='12' y='22' font-weight='bold'>How many times faster expressc is (logarithmic)</text>\n";
    for ratio in [1.0, 10.0, 100.0, 1000.0] {
        let (x, bottom) = (x(ratio), height - 24);
        out += &format!("<path d='M{x} 34V{bottom}' stroke='#ccc'/>");
        out += &format!("<text x='{x}' y='{}' text-anchor='middle'>{ratio}</text>\n", height - 8);
    }
    for (y, (what, ratio)) in (40..).step_by(28).zip(speedups) {
        let label = what.replace('&', "&amp;").replace('<', "&lt;");
        out += &format!("<text x='{}' y='{}' text-anchor='end'>{label}</text>", LEFT - 8.0, y + 14);
        out += &format!(
            "<rect x='{LEFT}' y='{y}' width='{:.0}' height='19' fill='#2f6fb2'/>",
            x(*ratio) - LEFT
        );
        out += &format!("<text x='{:.0}' y='{}'>{ratio:.1}</text>\n", x(*ratio) + 6.0, y + 14);
    }
    out + "</svg>\n"
}
