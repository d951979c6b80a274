//! Fitting the mistakes that have numbers: each starts from the best of some guesses, and walks downhill.

use glam::{DVec2, UVec2, Vec2};

use super::color::{Gamma, Power};
use super::evidence::shown;
use super::faces::ORDERS;
use super::form::Form;
use super::sample::{Colors, Sample, gap};
use super::trial::Trials;
use crate::scene::{ColorSpace, Draw};

/// The best fit of each such mistake that brings the picture of `base` nearer to the image.
pub(super) fn estimates(trials: &mut Trials, base: &[Form]) -> Vec<Form> {
    let Some(before) = trials.predict(trials.rough, base, None) else {
        return Vec::new();
    };
    let (sample, start) = (trials.rough, trials.rough.distance(&before));
    let mut fit = Fit { trials, base, sample, start };
    let frame = fit.trials.case.frame;
    let mut found = Vec::new();
    found.extend(frame.draws.iter().any(Draw::needs_lod).then(|| fit.mip_bias()));
    if frame.draws.iter().any(|draw| draw.texture.is_some()) {
        found.extend([false, true].map(|shrunk| fit.texels(shrunk)));
    }
    found.push(fit.power(Power::Afterwards));
    if frame.color_space == ColorSpace::Srgb {
        found.extend([Power::Encoding, Power::BothWays, Power::Decoding].map(|power| fit.power(power)));
    }
    let zoom = fit.zoom();
    found.push(zoom);
    if !zoom.is_some_and(|zoom| fit.is_whole(zoom)) {
        found.push(fit.scale());
    }
    // Last, since on a large mesh it takes all the work that is left.
    found.push(fit.weights());
    found.into_iter().flatten().collect()
}

struct Fit<'a, 'b> {
    trials: &'a mut Trials<'b>,
    base: &'a [Form],
    /// The sample in use.
    sample: &'b Sample,
    /// The distance of `base` alone, on the rough one.
    start: f32,
}

/// How to search among `N` numbers.
struct Walk<'a, const N: usize> {
    guesses: Vec<[f32; N]>,
    /// Each is tried both ways.
    directions: &'a [[f32; N]],
    /// The first step, and the last.
    steps: [f32; 2],
    /// What each number is likely to be a multiple of.
    round: [f32; N],
}

impl Fit<'_, '_> {
    fn joined(&self, form: Form) -> Vec<Form> {
        Form::sorted(self.base.iter().copied().chain([form]))
    }

    fn distance(&mut self, form: Option<Form>) -> f32 {
        let is_open = |form: &Form| self.trials.has_work_left() && self.base.iter().all(|it| it.goes_with(*form));
        let forms = form.filter(is_open).map(|form| self.joined(form));
        let predicted = forms.and_then(|forms| self.trials.predict(self.sample, &forms, None));
        predicted.map_or(f32::INFINITY, |predicted| self.sample.distance(&predicted))
    }

    fn is_whole(&mut self, form: Form) -> bool {
        let (forms, trials) = (self.joined(form), &mut *self.trials);
        trials.has_work_left() && shown(trials, &forms).is_some() && matches!(trials.remaining(&forms, 0), Ok(Some(_)))
    }

    /// `form` gives `None` for numbers that are out of bounds.
    fn descend<const N: usize>(&mut self, walk: Walk<N>, form: impl Fn([f32; N]) -> Option<Form>) -> Option<Form> {
        let guesses = walk.guesses.into_iter().map(|guess| (self.distance(form(guess)), guess));
        let (mut least, mut best) = guesses.min_by(|a, b| a.0.total_cmp(&b.0))?;
        let ([first, last], start) = (walk.steps, self.start);
        // The steps halve. What has gained little by then is not going to fit, and the rest earns the fine sample.
        let mut step = first;
        for (most, until) in [(1.2, first), (0.95, first / 4.0), (0.7, last)] {
            if least >= most * start {
                return None;
            }
            while step >= until && least > 0.0 {
                step /= if self.step(walk.directions, step, &form, (&mut least, &mut best)) { 1.0 } else { 2.0 };
            }
        }
        if least >= 0.6 * start {
            return form(best);
        }

        // A round number is likelier than one that fits a few more pixels by chance.
        let rounded = std::array::from_fn(|i| (best[i] / walk.round[i]).round() * walk.round[i]);
        let is_near = self.distance(form(rounded)) <= least + (start - least) / 4.0;
        if let Some(whole) =
            [rounded, best].into_iter().skip(usize::from(!is_near)).filter_map(&form).find(|&it| self.is_whole(it))
        {
            return Some(whole);
        }
        self.sample = self.trials.fine;
        (least, step) = (self.distance(form(best)), first / 4.0);
        while step >= last && least > 0.0 {
            step /= if self.step(walk.directions, step, &form, (&mut least, &mut best)) { 1.0 } else { 2.0 };
        }
        self.sample = self.trials.rough;
        form(best)
    }

    /// Tries a step in each direction, and says whether that gained enough to try the same again.
    fn step<const N: usize>(
        &mut self,
        directions: &[[f32; N]],
        length: f32,
        form: impl Fn([f32; N]) -> Option<Form>,
        (least, best): (&mut f32, &mut [f32; N]),
    ) -> bool {
        let before = *least;
        for (direction, length) in directions.iter().flat_map(|direction| [(direction, length), (direction, -length)]) {
            let next = std::array::from_fn(|i| best[i] + length * direction[i]);
            let distance = self.distance(form(next));
            if distance < *least {
                (*least, *best) = (distance, next);
            }
        }
        *least < 0.98 * before
    }

    fn mip_bias(&mut self) -> Option<Form> {
        let guesses = [1.0, -1.0, 0.5, -0.5, 2.0, -2.0, 3.0, -3.0, 4.0].map(|bias| [bias]).to_vec();
        let walk = Walk { guesses, directions: &[[1.0]], steps: [0.5, 1.0 / 64.0], round: [0.25] };
        self.descend(walk, |[bias]| (0.2..=6.0).contains(&bias.abs()).then_some(Form::MipBias(bias)))
    }

    fn texels(&mut self, shrunk: bool) -> Option<Form> {
        let (near, far): (&[f32], _) = if shrunk { (&[0.0, 0.5, 1.0], 0.0) } else { (&[0.5, -0.5, 0.0], 1.0) };
        let mut guesses: Vec<_> = near.iter().flat_map(|&u| near.iter().map(move |&v| [u, v])).collect();
        guesses.extend([[far, far], [-far, -far]]);
        let walk = Walk { guesses, directions: &[[1.0, 0.0], [0.0, 1.0]], steps: [0.25, 1.0 / 64.0], round: [0.5; 2] };
        self.descend(walk, |offset| {
            let size = Vec2::from(offset).abs().max_element();
            (size <= 2.0 && (shrunk || size >= 0.1)).then_some(Form::Texels { offset, shrunk })
        })
    }

    fn power(&mut self, power: Power) -> Option<Form> {
        // An exponent of 1 is no conversion at all, which has its own name.
        let (guesses, least): (&[f32], _) = match power {
            Power::Afterwards => (&[2.2, 1.0 / 2.2, 1.5, 1.0 / 1.5, 1.15, 1.0 / 1.15], 0.3),
            _ => (&[2.2, 2.0, 2.4, 1.8], 1.3),
        };
        let guesses = guesses.iter().map(|&exponent| [exponent]).collect();
        let walk = Walk { guesses, directions: &[[1.0]], steps: [0.1, 0.005], round: [0.1] };
        self.descend(walk, |[it]| (least..=3.5).contains(&it).then_some(Form::Gamma(Gamma::Power(power, it))))
    }

    /// The order for each winding in turn: a renderer that swaps corners to make them alike may err in only one.
    fn weights(&mut self) -> Option<Form> {
        let (mut least, mut best) = (0.9 * self.start, None);
        let tried = [true, false].into_iter().flat_map(|along| ORDERS[1..].iter().map(move |&it| ([it; 2], along)));
        for round in 0..3 {
            let (orders, along) = best.unwrap_or(([ORDERS[0]; 2], false));
            let varied =
                ORDERS.map(|order| ([0, 1].map(|side| if side + 1 == round { order } else { orders[side] }), along));
            for (orders, along) in if round == 0 { tried.clone().collect() } else { varied.to_vec() } {
                let distance = self.distance((orders != [ORDERS[0]; 2]).then_some(Form::Weights { orders, along }));
                if distance < least {
                    (least, best) = (distance, Some((orders, along)));
                }
            }
        }
        best.map(|(orders, along)| Form::Weights { orders, along })
    }

    /// Another field of view. The number is how many pixels the ends of the longer axis move outwards.
    fn zoom(&mut self) -> Option<Form> {
        let half = UVec2::from(self.trials.case.frame.size).max_element() as f32 / 2.0;
        let guesses = (-20..=20).map(|step| [(1.035_f32.powi(step) - 1.0) * half]).collect();
        let walk = Walk { guesses, directions: &[[1.0]], steps: [half / 50.0, 1.0 / 128.0], round: [0.5] };
        self.descend(walk, |[out]| {
            let form = Form::Scaled { scale: [1.0 + out / half; 2], shift: [0.0; 2] };
            (out.abs() >= 0.1 && out > -0.8 * half).then_some(form)
        })
    }

    /// The numbers are how many pixels the picture's edges move outwards, in x and y, and then its shift.
    fn scale(&mut self) -> Option<Form> {
        let half = UVec2::from(self.trials.case.frame.size).as_vec2() / 2.0;
        let stretch = |scale: Vec2, shift: Vec2| ((scale - 1.0) * half).extend(shift.x).extend(shift.y).to_array();
        // A viewport one short or long, from any corner or about the centre.
        let ends = [[-0.5, -0.5], [-0.5, 0.5], [0.0, 0.0], [0.5, 0.5], [0.5, -0.5]];
        let mut guesses: Vec<_> = [-0.5, 0.5].into_iter().flat_map(|out| ends.map(|[x, y]| [out, out, x, y])).collect();
        // The field of view along the other axis; an aspect that is whole, left out or upside down.
        let aspect = half.x / half.y;
        for factor in [aspect, 1.0 / aspect, aspect / aspect.floor().max(1.0), aspect * aspect] {
            let scales = [[factor, factor], [factor, 1.0], [1.0, factor]];
            guesses.extend(scales.map(|scale| stretch(scale.into(), Vec2::ZERO)));
        }
        guesses.extend(self.matched_moments().map(|[scale, shift]| stretch(scale, shift)));

        let directions = &[
            [0.0, 0.0, 1.0, 0.0],
            [0.0, 0.0, 0.0, 1.0],
            [half.x / half.max_element(), half.y / half.max_element(), 0.0, 0.0],
            [1.0, 0.0, 0.0, 0.0],
            [0.0, 1.0, 0.0, 0.0],
            [1.0, 0.0, 0.5, 0.0],
            [1.0, 0.0, -0.5, 0.0],
            [0.0, 1.0, 0.0, 0.5],
            [0.0, 1.0, 0.0, -0.5],
        ];
        let walk =
            Walk { guesses, directions, steps: [(half.max_element() / 32.0).max(1.0), 1.0 / 64.0], round: [0.5; 4] };
        self.descend(walk, |numbers @ [across, down, x, y]| {
            let scale = Vec2::new(across, down) / half + 1.0;
            let is_plain = numbers.iter().any(|number| number.abs() >= 0.1) && scale.min_element() > 0.2;
            is_plain.then_some(Form::Scaled { scale: scale.into(), shift: [x, y] })
        })
    }

    /// The scale and shift that give what is drawn the centre and the spread that it has in the image.
    fn matched_moments(&mut self) -> Option<[Vec2; 2]> {
        let (sample, frame) = (self.trials.fine, self.trials.case.frame);
        let before = self.trials.predict(sample, self.base, None)?;
        let (centre, background) = (UVec2::from(frame.size).as_dvec2() / 2.0, super::background(frame));
        let moments = |colors: &Colors| {
            let (mut count, mut sum, mut squares) = (0.0, DVec2::ZERO, DVec2::ZERO);
            for index in (0..colors.len()).filter(|&index| gap(colors[index], background) > 1) {
                let (at, weight) = (UVec2::from(sample.pixels[index]).as_dvec2() + 0.5 - centre, sample.weights[index]);
                let weight = f64::from(weight);
                (count, sum, squares) = (count + weight, sum + at * weight, squares + at * at * weight);
            }
            (sum / count, (squares / count - (sum / count).powf(2.0)).powf(0.5))
        };
        let ((from, spread), (to, new_spread)) = (moments(&before), moments(&sample.seen));
        let scale = new_spread / spread;
        (to - from * scale).is_finite().then(|| [scale.as_vec2(), (to - from * scale).as_vec2()])
    }
}
