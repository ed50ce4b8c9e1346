//! Undoing the perspective of a code that was photographed at a slant.
//!
//! The reader allows for a little. For more, the squares in three of the code's corners give its plane: each is where
//! it is seen, at a depth that follows from its area. That is rough, and leaves the reader only a little to allow for.

use image::{imageops, GrayImage, Luma};
use rxing::{
    common::{cpp_essentials::FindConcentricPatternCorners, BitMatrix},
    qrcode::cpp_port::detector::FindFinderPatterns,
    Point,
};

/// How many of the largest squares are looked at, and how many codes are made of them.
const MAX_SQUARES: usize = 24;
const MAX_CODES: usize = 4;
/// The sine of the widest angle between a square's edge and the way to a neighbouring square.
const MAX_SKEW: f32 = 0.25;
/// The side of a straightened picture, and the share of it that lies outside the squares' middles on each side.
const SIDE: u32 = 560;
const MARGIN: f32 = 0.18;

/// One of the squares in a code's corners.
struct Square {
    middle: Point,
    /// Its two edges.
    edges: [Point; 2],
}

impl Square {
    fn area(&self) -> f32 {
        self.edges[0].cross(self.edges[1]).abs()
    }

    /// Its place in the camera's space. In perspective, area falls with the cube of depth.
    fn place(&self) -> [f32; 3] {
        [self.middle.x, self.middle.y, 1.0].map(|coordinate| coordinate / self.area().cbrt())
    }

    fn points_at(&self, edge: usize, other: &Self) -> bool {
        let (edge, way) = (self.edges[edge], other.middle - self.middle);
        way.length() > edge.length() && edge.cross(way).abs() < MAX_SKEW * edge.length() * way.length()
    }

    /// Whether `other` may be the next corner of the same code along `edge`.
    fn leads_to(&self, edge: usize, other: &Self) -> bool {
        let is_alike = (0.125..8.0).contains(&(self.area() / other.area()));
        is_alike && self.points_at(edge, other) && (0..2).any(|edge| other.points_at(edge, self))
    }
}

fn squares(bits: &BitMatrix) -> Vec<Square> {
    let mut patterns = FindFinderPatterns(bits, true, 0);
    patterns.sort_by_key(|pattern| std::cmp::Reverse(pattern.size));
    let squares = patterns.into_iter().take(MAX_SQUARES).filter_map(|pattern| {
        let [a, b, c, d] = FindConcentricPatternCorners(bits, pattern.p, 2 * pattern.size, 2)?.0;
        Some(Square { middle: pattern.p, edges: [(b - a + c - d) / 2.0, (d - a + c - b) / 2.0] })
    });
    squares.collect()
}

/// The code whose middle square is `corner`, seen from straight ahead.
fn straightened(picture: &GrayImage, [corner, one, other]: [&Square; 3]) -> GrayImage {
    let is_mirrored = (one.middle - corner.middle).cross(other.middle - corner.middle) < 0.0;
    let [origin, right, below] =
        if is_mirrored { [corner, other, one] } else { [corner, one, other] }.map(Square::place);
    GrayImage::from_fn(SIDE, SIDE, |x, y| {
        let [u, v] = [x, y].map(|at| (at as f32 / SIDE as f32 - MARGIN) / (1.0 - 2.0 * MARGIN));
        let [x, y, depth] = [0, 1, 2].map(|i| origin[i] + u * (right[i] - origin[i]) + v * (below[i] - origin[i]));
        let seen = (depth > 0.0).then(|| imageops::interpolate_bilinear(picture, x / depth, y / depth));
        seen.flatten().unwrap_or(Luma([255]))
    })
}

/// A straight view of each thing in `picture` that may be a code. `bits` is the picture in black and white.
pub(super) fn views(picture: &GrayImage, bits: &BitMatrix) -> Vec<GrayImage> {
    let squares = &squares(bits);
    let codes = squares.iter().flat_map(|corner| {
        let along = move |edge: usize| squares.iter().filter(move |other| corner.leads_to(edge, other));
        along(0).flat_map(move |one| along(1).map(move |other| [corner, one, other]))
    });
    codes.take(MAX_CODES).map(|code| straightened(picture, code)).collect()
}
