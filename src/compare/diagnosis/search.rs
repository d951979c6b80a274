//! Finding the fewest mistakes that account for an image.
//!
//! Every form is drawn and compared with a sample of the pixels, and the most promising are then joined by a second and
//! a third. Only what has [evidence](super::evidence) is judged by the ranges, on the whole image.

use super::estimate::estimates;
use super::evidence::{Vote, mended, shown};
use super::form::Form;
use super::sample::{Colors, Sample};
use super::trial::Trials;
use super::{Account, Mistake};
use crate::Result;
use crate::compare::Case;

/// For one mistake, two and three: the work of trying listed forms, of estimating and of confirming, in checks.
const WORK: [[i64; 3]; 3] = [[3, 4, 3], [3, 2, 1], [2, 0, 1]];
/// How many pixels the rough sample has, and the fine one.
const SAMPLES: [usize; 2] = [320, 6000];
/// How many combinations are joined by a further mistake.
const BEAM: usize = 8;

/// A combination of forms, and how it fared on the sample.
struct Candidate {
    forms: Vec<Form>,
    distance: f32,
    /// The share of the unexplained pixels that it predicts.
    mended: f32,
}

impl Candidate {
    fn mistakes(&self) -> Vec<Mistake> {
        self.forms.iter().map(|form| form.mistake()).collect()
    }

    fn estimated(&self) -> usize {
        self.forms.iter().filter(|form| form.is_estimated()).count()
    }

    fn account(&self, remaining: usize) -> Account {
        Account { mistakes: self.forms.iter().map(|form| (form.mistake(), form.to_string())).collect(), remaining }
    }
}

/// Every smallest set of mistakes that accounts for all the `wrong` pixels, and spoils no other. Failing that, the one
/// that accounts for most of them, if there is one.
pub(super) fn accounts(case: Case, wrong: &[usize]) -> Result<Vec<Account>> {
    let samples = SAMPLES.map(|size| Sample::new(case, wrong, size));
    let trials = &mut Trials::new(case, &samples);
    let Some(right) = trials.predict(trials.rough, &[], None) else {
        return Ok(Vec::new());
    };
    let listed = Form::listed(case.frame);
    let start = trials.rough.distance(&right);
    let mut beam = vec![Candidate { forms: Vec::new(), distance: start, mended: 0.0 }];
    let mut closest = Vec::new();
    for [trying, estimating, confirming] in WORK {
        let mut candidates = Vec::new();
        trials.allow(trying);
        for base in &beam {
            let added = listed.iter().copied().filter(|&form| base.forms.is_empty() || !trials.is_costly(form));
            for form in added.collect::<Vec<_>>() {
                if trials.has_work_left() {
                    candidates.extend(joined(trials, (base, form), &right, &candidates));
                }
            }
        }
        trials.allow(estimating);
        for base in beam.iter().take(2).filter(|base| base.forms.is_empty() || base.distance < 0.8 * start) {
            for form in estimates(trials, &base.forms) {
                candidates.extend(joined(trials, (base, form), &right, &candidates));
            }
        }
        candidates.sort_by(|a, b| a.distance.total_cmp(&b.distance));

        trials.allow(confirming);
        let (whole, nearly) = confirmed(trials, &candidates)?;
        if !whole.is_empty() {
            return Ok(unrivalled(trials.fine, &whole).map(|candidate| candidate.account(0)).collect());
        }
        closest.extend(nearly.map(|it| Candidate { forms: it.forms.clone(), ..*it }));
        beam = promising(candidates);
    }

    // Each further mistake must earn its place, by explaining three in four of the pixels left.
    let (mut best, mut left) = (None, wrong.len());
    for candidate in &closest {
        let added = candidate.forms.len() - best.as_ref().map_or(0, |best: &Account| best.mistakes.len());
        if let Some(remaining) = trials.remaining(&candidate.forms, left >> (2 * added))? {
            (best, left) = (Some(candidate.account(remaining)), remaining);
        }
    }
    Ok(best.into_iter().collect())
}

/// A combination with one more form, if that is new and brings it nearer to the image.
fn joined(
    trials: &mut Trials,
    (base, form): (&Candidate, Form),
    right: &Colors,
    known: &[Candidate],
) -> Option<Candidate> {
    let forms = Form::sorted(base.forms.iter().copied().chain([form]));
    if !base.forms.iter().all(|other| other.goes_with(form)) || known.iter().any(|known| known.forms == forms) {
        return None;
    }
    let predicted = trials.predict(trials.rough, &forms, None)?;
    let distance = trials.rough.distance(&predicted);
    let mended = mended(trials.rough, &predicted, right);
    // Under another tie rule, a mistake that moves edges may predict the wrong pixels and yet be no nearer.
    (distance < 0.98 * base.distance || base.forms.is_empty() && mended > 0.5).then_some(Candidate {
        forms,
        distance,
        mended,
    })
}

type Confirmed<'a> = (&'a Candidate, Colors);

/// The candidates that have evidence and leave nothing unexplained, and the first that only has evidence.
fn confirmed<'a>(
    trials: &mut Trials,
    candidates: &'a [Candidate],
) -> Result<(Vec<Confirmed<'a>>, Option<&'a Candidate>)> {
    let (mut whole, mut nearly) = (Vec::<Confirmed>::new(), None);
    for candidate in candidates.iter().filter(|candidate| candidate.mended > 0.4) {
        if !trials.has_work_left() || whole.iter().any(|(found, _)| found.mistakes() == candidate.mistakes()) {
            continue;
        }
        if let Some(predicted) = shown(trials, &candidate.forms) {
            match trials.remaining(&candidate.forms, 0)? {
                Some(_) if is_each_needed(trials, &candidate.forms)? => whole.push((candidate, predicted)),
                Some(_) => {}
                None => nearly = nearly.or(Some(candidate)),
            }
        }
    }
    Ok((whole, nearly))
}

/// A form that only brings the prediction nearer to a picture that is allowed without it is no mistake.
fn is_each_needed(trials: &mut Trials, forms: &[Form]) -> Result<bool> {
    for &form in forms.iter().filter(|_| forms.len() > 1) {
        let others: Vec<_> = forms.iter().copied().filter(|&other| other != form).collect();
        if trials.remaining(&others, 2)?.is_some() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Those that the image does not decide against. Where it cannot decide, fewer fitted numbers win.
fn unrivalled<'a>(sample: &'a Sample, whole: &'a [Confirmed]) -> impl Iterator<Item = &'a Candidate> {
    let beats = |a: &Confirmed, b: &Confirmed| Vote::new(sample, &a.1, &b.1, 3).carries(2.0 / 3.0);
    let left: Vec<_> = whole.iter().filter(|it| !whole.iter().any(|rival| beats(rival, it))).map(|it| it.0).collect();
    let fewest = left.iter().map(|candidate| candidate.estimated()).min();
    left.into_iter().filter(move |candidate| Some(candidate.estimated()) == fewest)
}

/// The first few candidates, with at most two for any set of mistakes, so that none crowds out the rest.
fn promising(candidates: Vec<Candidate>) -> Vec<Candidate> {
    let mut beam: Vec<Candidate> = Vec::new();
    for candidate in candidates {
        if beam.len() < BEAM && beam.iter().filter(|earlier| earlier.mistakes() == candidate.mistakes()).count() < 2 {
            beam.push(candidate);
        }
    }
    beam
}
