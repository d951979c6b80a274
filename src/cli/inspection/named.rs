//! The named values of a shader at one pixel, each with its range.

use serde::Serialize;

use crate::render::exact::pixel::Pixel;
use crate::render::exact::primitive::Hit;
use crate::shader::Outcome;
use crate::shader::interval::Interval;

/// What a `let` or a variable last held on one line.
#[derive(Serialize)]
pub(crate) struct NamedValue {
    pub name: String,
    pub line: usize,
    /// Each of its scalars, in `f64`.
    pub value: Vec<f64>,
    /// The least and the greatest of each on any device, which are infinite (`null`) if it is undefined. Empty if the
    /// face cannot show.
    pub range: Vec<[f64; 2]>,
}

/// Those of a hit, in the order of their lines. `ranges` are what the shaders that may show give: see `Judge::study`.
pub(super) fn named_values(pixel: &Pixel, hit: &Hit, ranges: &[(usize, usize, Outcome)]) -> Vec<NamedValue> {
    let Some(binding) = &pixel.frame.draws[hit.primitive.draw].shader else { return Vec::new() };
    let program = binding.shader.traced();
    let exact = hit.run(pixel, program).map(|outcome| outcome.notes).unwrap_or_default();
    let own =
        ranges.iter().filter(|it| (it.0, it.1) == (hit.primitive.draw, hit.primitive.face)).map(|it| it.2.clone());
    let range = own.reduce(|all, other| all.or(&other, Default::default())).map(|outcome| outcome.notes);
    let mut values: Vec<_> = (program.names.iter())
        .filter_map(|name| {
            let value =
                exact.get(name.scalars.clone())?.iter().map(|it| Some(it.as_ref()?.low)).collect::<Option<_>>()?;
            let of =
                |notes: &Vec<Option<Interval>>, i: usize| notes.get(i).copied().flatten().unwrap_or(Interval::ANYTHING);
            let range = range.iter().flat_map(|notes| name.scalars.clone().map(move |i| of(notes, i)));
            let range = range.map(|it| [it.low, it.high]).collect();
            Some(NamedValue { name: name.name.clone(), line: name.line, value, range })
        })
        .collect();
    values.sort_by_key(|it| it.line);
    values
}
