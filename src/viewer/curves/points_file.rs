//! The points file: what the viewer's spline editor holds, as JSON. `docs/formats.md` describes it.

use std::ops::RangeInclusive;
use std::path::Path;

use glam::{DVec2, dvec2};
use serde::{Deserialize, Deserializer, de};
use serde_json::json;

use crate::curve::Tcb;
use crate::curve::recipe::Kind;
use crate::formats::versioned_json::{self, Exact};
use crate::formats::{read_text, write_atomically};
use crate::scene::limits;
use crate::{Error, Result};

/// The version that is written, and the newest that is read.
const VERSION: u32 = 1;

/// A Bézier curve's basis functions take time that grows with the cube of this, in every frame.
pub(crate) const MOST_POINTS: usize = 40;
pub(crate) const COORDINATES: RangeInclusive<f64> = -1e6..=1e6;
pub(crate) const WEIGHTS: RangeInclusive<f64> = 0.05..=20.0;
/// Of tension, continuity and bias.
pub(crate) const CONTROLS: RangeInclusive<f64> = -1.0..=1.0;
pub(crate) const DEGREES: RangeInclusive<usize> = 1..=9;

/// How near to an end an inner knot can be moved. On it, the curve would lose its end point.
const KNOT_MARGIN: f64 = 0.01;

/// Points in the plane, and the kinds of curve that are drawn from them.
#[derive(Clone, PartialEq)]
pub(crate) struct Drawing {
    pub kinds: Vec<Kind>,
    pub degree: usize,
    pub tcb: Tcb,
    pub points: Vec<Point>,
    /// The times of the inner knots of `b-spline` and `nurbs`: all of them, or none for even ones.
    pub knots: Vec<f64>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Point {
    pub place: DVec2,
    pub weight: f64,
    /// With none, it is Catmull-Rom's.
    pub tangent: Option<DVec2>,
}

impl Point {
    pub(crate) fn at(place: DVec2) -> Self {
        Self { place, weight: 1.0, tangent: None }
    }
}

impl Drawing {
    /// A degree that there are too few points for is lowered.
    pub(crate) fn possible_degree(&self) -> usize {
        self.degree.min(self.points.len().saturating_sub(1))
    }

    /// The time of the last point.
    pub(crate) fn end(&self) -> f64 {
        self.points.len().saturating_sub(1) as f64
    }

    fn inner_knot_count(&self) -> usize {
        self.points.len().saturating_sub(self.possible_degree() + 1)
    }

    /// Its own, or else even ones.
    pub(crate) fn inner_knots(&self) -> Vec<f64> {
        let count = self.inner_knot_count();
        let even = (1..=count).map(|knot| self.end() * knot as f64 / (count + 1) as f64);
        if self.knots.is_empty() { even.collect() } else { self.knots.clone() }
    }

    /// Moves an inner knot as far as its neighbours let it. It may meet them, but not the ends.
    pub(crate) fn move_knot(&mut self, index: usize, time: f64) {
        let mut knots = self.inner_knots();
        if index < knots.len() {
            let low = index.checked_sub(1).map_or(KNOT_MARGIN.min(knots[0]), |before| knots[before]);
            let high = knots.get(index + 1).copied().unwrap_or((self.end() - KNOT_MARGIN).max(knots[index]));
            knots[index] = time.clamp(low, high);
            self.knots = knots;
        }
    }

    /// Gives `None` for a file that is not meant as a points file, and so may be a keys file.
    pub(crate) fn read(path: &Path) -> Result<Option<Self>> {
        let text = read_text(path, limits::KEYS_FILE_BYTES)?;
        // By its words, so that a broken file too is judged as the kind that it is.
        if !text.contains("\"points\"") || text.contains("\"channels\"") {
            return Ok(None);
        }
        let File { kinds, degree, tension, continuity, bias, points, knots, .. } =
            versioned_json::parse(path, &text, "points file", VERSION)?;
        let point = |StoredPoint { x, y, weight, tangent }| Point {
            place: dvec2(x.0, y.0),
            weight: weight.map_or(1.0, |weight| weight.0),
            tangent: tangent.map(|[x, y]| dvec2(x.0, y.0)),
        };
        let kinds = kinds.map_or(vec![Kind::default()], |kinds| {
            let mut distinct = Vec::new();
            for KindName(kind) in kinds {
                distinct.extend((!distinct.contains(&kind)).then_some(kind));
            }
            distinct
        });
        let drawing = Self {
            kinds,
            degree: degree.map_or(3, |degree| degree.0),
            tcb: Tcb { tension: tension.0, continuity: continuity.0, bias: bias.0 },
            points: points.into_iter().map(point).collect(),
            knots: knots.into_iter().map(|knot| knot.0).collect(),
        };
        let (knots, count, end) = (&drawing.knots, drawing.inner_knot_count(), drawing.end());
        if !knots.is_empty() && knots.len() != count {
            let (points, degree) = (drawing.points.len(), drawing.possible_degree());
            let fault =
                format!("{points} points of degree {degree} have {count} inner knots, but `knots` has {}", knots.len());
            return Err(Error::in_file(path, fault));
        } else if !(knots.is_sorted() && knots.iter().all(|&knot| 0.0 < knot && knot < end)) {
            return Err(Error::in_file(path, format!("`knots` must lie between 0 and {end}, and never fall")));
        }
        Ok(Some(drawing))
    }

    /// Writes a file that reads back the same, whole or not at all.
    pub(crate) fn write(&self, path: &Path) -> Result<()> {
        let point = |&Point { place, weight, tangent }: &Point| {
            let [x, y, weight] = [place.x, place.y, weight].map(|number| json!(number));
            let tangent = tangent.map(|way| format!(r#", "tangent": [{}, {}]"#, json!(way.x), json!(way.y)));
            format!("\n    {{\"x\": {x}, \"y\": {y}, \"weight\": {weight}{}}}", tangent.unwrap_or_default())
        };
        let kinds: Vec<_> = self.kinds.iter().map(|kind| format!("\"{kind}\"")).collect();
        let fields = [
            ("version", VERSION.to_string()),
            ("kinds", format!("[{}]", kinds.join(", "))),
            ("degree", self.degree.to_string()),
            ("tension", json!(self.tcb.tension).to_string()),
            ("continuity", json!(self.tcb.continuity).to_string()),
            ("bias", json!(self.tcb.bias).to_string()),
            ("points", format!("[{}\n  ]", self.points.iter().map(point).collect::<Vec<_>>().join(","))),
        ];
        let knots = (!self.knots.is_empty()).then(|| ("knots", json!(self.knots).to_string()));
        let lines: Vec<_> =
            fields.into_iter().chain(knots).map(|(name, value)| format!("  \"{name}\": {value}")).collect();
        write_atomically(path, format!("{{\n{}\n}}\n", lines.join(",\n")))
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "version")]
    _version: u32,
    kinds: Option<Vec<KindName>>,
    degree: Option<Degree>,
    #[serde(default)]
    tension: Control,
    #[serde(default)]
    continuity: Control,
    #[serde(default)]
    bias: Control,
    #[serde(deserialize_with = "few_points")]
    points: Vec<StoredPoint>,
    #[serde(default)]
    knots: Vec<Exact>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredPoint {
    x: Coordinate,
    y: Coordinate,
    weight: Option<Weight>,
    tangent: Option<[Coordinate; 2]>,
}

/// Declares numbers that are checked as they are parsed, while their line is known.
macro_rules! bounded {
    ($($name:ident($type:ty) by $read:ident: $what:literal in $range:ident;)*) => {$(
        #[derive(Default)]
        struct $name($type);

        impl<'a> Deserialize<'a> for $name {
            fn deserialize<D: Deserializer<'a>>(input: D) -> std::result::Result<Self, D::Error> {
                let (number, (low, high)) = ($read::deserialize(input)?.0, $range.into_inner());
                let refusal = || de::Error::custom(format!("{} is {number:?}, but must be from {low} to {high}", $what));
                $range.contains(&number).then_some(Self(number)).ok_or_else(refusal)
            }
        }
    )*};
}
bounded! {
    Coordinate(f64) by Exact: "a coordinate" in COORDINATES;
    Weight(f64) by Exact: "a weight" in WEIGHTS;
    Control(f64) by Exact: "tension, continuity or bias" in CONTROLS;
    Degree(usize) by Whole: "the degree" in DEGREES;
}

#[derive(Deserialize)]
struct Whole(usize);

struct KindName(Kind);

impl<'a> Deserialize<'a> for KindName {
    fn deserialize<D: Deserializer<'a>>(input: D) -> std::result::Result<Self, D::Error> {
        String::deserialize(input)?.parse().map(Self).map_err(de::Error::custom)
    }
}

fn few_points<'a, D: Deserializer<'a>>(input: D) -> std::result::Result<Vec<StoredPoint>, D::Error> {
    let points = Vec::deserialize(input)?;
    match points.len() {
        ..=MOST_POINTS => Ok(points),
        count => Err(de::Error::custom(format!("there are {count} points, but the limit is {MOST_POINTS}"))),
    }
}
