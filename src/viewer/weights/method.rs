//! The methods on offer, each set up for a figure by the `weights` library.

use glam::DVec2;

use super::figure::{Figure, Kind};
use crate::choice::choice;
use crate::weights::{
    self, Kriging, ProjectiveMap, SampleWeights, Samples, ScreenWeights, Triangulation, Variogram, Weights,
};

/// How many of a large figure's samples kriging takes at each point.
pub(super) const KRIGING_NEIGHBORS: usize = 16;

choice! {
    Method {
        Barycentric = "barycentric",
        Hyperbolic = "hyperbolic",
        Bilinear = "bilinear",
        Projective = "projective",
        SplitAc = "split AC",
        SplitBd = "split BD",
        Nearest = "nearest",
        InverseDistance = "inverse distance",
        Linear = "linear",
        Kriging = "kriging",
        /// Kriging, with its variance as the field.
        Variance = "variance",
    }
}

impl Method {
    pub fn all(kind: Kind) -> &'static [Self] {
        match kind {
            Kind::Triangle => &[Self::Barycentric, Self::Hyperbolic],
            Kind::Quad => &[Self::Bilinear, Self::Projective, Self::SplitAc, Self::SplitBd],
            Kind::Samples => &[Self::Nearest, Self::InverseDistance, Self::Linear, Self::Kriging, Self::Variance],
        }
    }

    pub fn summary(self) -> &'static str {
        match self {
            Self::Barycentric => "A corner's weight is the signed area of the part opposite it.",
            Self::Hyperbolic => "Each area is divided by its corner's w. The ring is the same point, seen face on.",
            Self::Bilinear => "The probe's (u, v) cuts the unit square into four areas.",
            Self::Projective => "The same areas, at the (u, v) of a square seen in perspective.",
            Self::SplitAc | Self::SplitBd => "Two triangles, with a crease along the diagonal.",
            Self::Nearest => "The nearest sample takes all the weight.",
            Self::InverseDistance => "Weights fall with a power of the distance, and are never negative.",
            Self::Linear => "Barycentric weights in the Delaunay triangle where the walk ends.",
            Self::Kriging => "The weights of least variance, under a variogram fitted to the values.",
            Self::Variance => "How unsure kriging is: not at all at a sample, most far from them.",
        }
    }
}

/// The weights at one point.
pub(super) enum Found {
    /// Those of three corners, with their indices.
    Triangle(Weights<3>, [usize; 3]),
    /// The bilinear ones of this (u, v).
    Square(DVec2),
    /// Those of some samples, with the variance if the method has one.
    Samples(SampleWeights, Option<f64>),
}

impl Found {
    /// The sites that take part, each with its weight.
    pub fn weights(&self) -> Vec<(usize, f64)> {
        match self {
            Self::Triangle(weights, corners) => corners.iter().copied().zip(weights.to_array()).collect(),
            Self::Square(uv) => weights::bilinear(*uv).to_array().into_iter().enumerate().collect(),
            Self::Samples(weights, _) => weights.iter().collect(),
        }
    }

    pub fn variance(&self) -> Option<f64> {
        if let Self::Samples(_, variance) = self { *variance } else { None }
    }
}

/// What a method works out once for a figure.
enum Prepared {
    Nothing,
    Map(ProjectiveMap),
    Triangulation(Triangulation),
    Kriging(Kriging),
}

/// A method, set up for a figure.
pub(super) struct Model {
    pub method: Method,
    pub figure: Figure,
    /// The sites as samples, unless two are at one place.
    pub samples: Option<Samples>,
    values: Vec<f64>,
    /// The error says why the method has no weights anywhere.
    prepared: Result<Prepared, String>,
}

impl Model {
    pub fn new(method: Method, figure: Figure) -> Self {
        let samples = Samples::new(figure.points()).ok();
        let values = figure.sites.iter().map(|site| site.value).collect();
        let mut model = Self { method, figure, samples, values, prepared: Ok(Prepared::Nothing) };
        model.prepared = model.prepare();
        model
    }

    fn prepare(&self) -> Result<Prepared, String> {
        let samples = || self.samples.as_ref().ok_or_else(|| self.explain_repeat());
        match self.method {
            Method::Barycentric | Method::Hyperbolic | Method::SplitAc | Method::SplitBd => {
                let flat = "The corners lie on one line, so there is no area to share out.";
                self.in_triangles(DVec2::ZERO).map(|_| Prepared::Nothing).ok_or_else(|| flat.into())
            }
            Method::Bilinear => Ok(Prepared::Nothing),
            Method::Projective => ProjectiveMap::new(self.corners([0, 1, 2, 3]))
                .map(Prepared::Map)
                .ok_or_else(|| "The quad is not strictly convex, so no view of a square looks like it.".into()),
            Method::Nearest | Method::InverseDistance => samples().map(|_| Prepared::Nothing),
            Method::Linear => Triangulation::delaunay(samples()?)
                .map(Prepared::Triangulation)
                .map_err(|error| format!("Nothing can be interpolated: {error}.")),
            Method::Kriging | Method::Variance => {
                let samples = samples()?;
                let neighbors = if self.figure.is_large() { KRIGING_NEIGHBORS } else { self.values.len() };
                Variogram::fit(samples, &self.values)
                    .and_then(|variogram| Kriging::with_neighbors(samples, variogram, neighbors))
                    .map(Prepared::Kriging)
                    .map_err(|error| format!("Kriging cannot be set up: {error}."))
            }
        }
    }

    fn explain_repeat(&self) -> String {
        let points = self.figure.points();
        let repeat = (0..points.len()).find_map(|i| Some([points[..i].iter().position(|&p| p == points[i])?, i]));
        let [first, second] = repeat.unwrap_or_default().map(|index| self.figure.name(index));
        format!("Samples {first} and {second} are at the same place. Move or remove one.")
    }

    pub fn corners<const N: usize>(&self, indices: [usize; N]) -> [DVec2; N] {
        indices.map(|index| self.figure.sites[index].point)
    }

    /// Why the method has no weights anywhere, if so.
    pub fn problem(&self) -> Option<&str> {
        self.prepared.as_ref().err().map(String::as_str)
    }

    pub fn triangulation(&self) -> Option<&Triangulation> {
        if let Ok(Prepared::Triangulation(triangulation)) = &self.prepared { Some(triangulation) } else { None }
    }

    /// The triangles that the method works in. The first corner of half a quad is the one off the diagonal.
    pub fn triangles(&self) -> &[[usize; 3]] {
        match self.method {
            Method::Barycentric | Method::Hyperbolic => &[[0, 1, 2]],
            Method::SplitAc => &[[1, 2, 0], [3, 0, 2]],
            Method::SplitBd => &[[0, 1, 3], [2, 3, 1]],
            _ => self.triangulation().map_or(&[], Triangulation::triangles),
        }
    }

    /// The weights in the triangle that holds `point`, or else in the one on its side of the diagonal.
    fn in_triangles(&self, point: DVec2) -> Option<(Weights<3>, [usize; 3])> {
        let each =
            self.triangles().iter().filter_map(|&three| Some((weights::triangle(self.corners(three), point)?, three)));
        each.max_by_key(|(weights, _)| {
            let ahead = weights.to_array().map(|weight| weight >= 0.0);
            (ahead == [true; 3], ahead[0])
        })
    }

    /// Every (u, v) of the bilinear surface over `point`.
    fn sheets(&self, point: DVec2) -> impl Iterator<Item = DVec2> {
        weights::inverse_bilinear(self.corners([0, 1, 2, 3]), point).into_iter()
    }

    pub fn find(&self, point: DVec2) -> Option<Found> {
        let Figure { sites, power, neighbors, .. } = &self.figure;
        let plain = |weights| Found::Samples(weights, None);
        match (self.prepared.as_ref().ok()?, self.method) {
            (Prepared::Map(map), _) => map.to_uv(point).map(Found::Square),
            (Prepared::Triangulation(triangulation), _) => triangulation.weights(point).map(plain),
            (Prepared::Kriging(kriging), _) => {
                kriging.weights(point).map(|(weights, variance)| Found::Samples(weights, Some(variance)))
            }
            (_, Method::Bilinear) => self.sheets(point).next().map(Found::Square),
            (_, Method::Nearest) => self.samples.as_ref()?.nearest(point).map(plain),
            (_, Method::InverseDistance) => {
                let neighbors = Some(*neighbors).filter(|&count| count < sites.len());
                self.samples.as_ref()?.inverse_distance(point, *power, neighbors).map(plain)
            }
            (_, Method::Hyperbolic) => {
                let (screen, corners) = self.in_triangles(point)?;
                Some(Found::Triangle(ScreenWeights(screen).to_surface(corners.map(|i| sites[i].w))?, corners))
            }
            _ => self.in_triangles(point).map(|(weights, corners)| Found::Triangle(weights, corners)),
        }
    }

    pub fn value(&self, found: &Found) -> f64 {
        match found {
            Found::Triangle(weights, corners) => weights.apply(corners.map(|index| self.values[index])),
            Found::Square(uv) => weights::bilinear(*uv).apply([0, 1, 2, 3].map(|index| self.values[index])),
            Found::Samples(weights, _) => weights.apply(&self.values),
        }
    }

    /// What the field shows: the value, or its variance.
    pub fn height(&self, found: &Found) -> Option<f64> {
        if self.method == Method::Variance { found.variance() } else { Some(self.value(found)) }
    }

    /// Whether `point` is in the hull of the samples, or of the corners that give it weights.
    pub fn interpolates(&self, point: DVec2, found: &Found) -> bool {
        /// On an edge, a weight of zero is off by a few roundings of numbers near one.
        const ZERO: f64 = -64.0 * f64::EPSILON;
        match found {
            Found::Triangle(weights, _) => weights.to_array().iter().all(|&weight| weight >= ZERO),
            Found::Square(uv) => uv.min(1.0 - *uv).min_element() >= ZERO,
            Found::Samples(..) => self.samples.as_ref().is_some_and(|samples| samples.in_hull(point)),
        }
    }

    /// Where the method puts (u, v) on the quad.
    pub fn on_quad(&self, uv: DVec2) -> Option<DVec2> {
        match &self.prepared {
            Ok(Prepared::Map(map)) => map.to_point(uv),
            _ => Some(weights::bilinear(uv).apply(self.corners([0, 1, 2, 3]))),
        }
    }

    /// What is out of the ordinary at `point`: why it has no weights, or that it has two sets.
    pub fn remark(&self, point: DVec2) -> Option<&str> {
        let folded = self.method == Method::Bilinear && self.sheets(point).count() > 1;
        self.problem().or(match (self.find(point), self.method) {
            (Some(_), _) => folded.then_some("The quad folds over the probe. This is the first of its two sheets."),
            (None, Method::Bilinear) => Some("No single (u, v) in the unit square lands on the probe."),
            (None, Method::Linear) => Some("The probe is outside the hull, so no triangle holds it."),
            (None, Method::Hyperbolic | Method::Projective) => Some("The probe is on the horizon."),
            (None, _) => Some("The weights cannot be worked out here."),
        })
    }
}

#[cfg(test)]
mod tests {
    use glam::dvec2;

    use super::*;
    use crate::choice::Choice;

    #[test]
    fn every_method_gives_a_site_its_own_value() {
        for &kind in Kind::ALL {
            for &method in Method::all(kind) {
                let model = Model::new(method, Figure::new(kind));
                for site in &model.figure.sites {
                    let found = model.find(site.point).unwrap();
                    assert!((model.value(&found) - site.value).abs() < 1e-6, "{method:?}");
                    assert!(model.interpolates(site.point, &found), "{method:?}");
                }
            }
        }
    }

    #[test]
    fn sites_at_one_place_are_explained() {
        for &kind in Kind::ALL {
            let mut figure = Figure::new(kind);
            figure.sites.iter_mut().for_each(|site| site.point = dvec2(2.0, 2.0));
            for &method in Method::all(kind) {
                let (model, probe) = (Model::new(method, figure.clone()), dvec2(3.0, 4.0));
                assert!(model.find(probe).is_none() && model.remark(probe).is_some(), "{method:?}");
            }
        }
    }
}
