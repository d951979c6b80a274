//! Solving with a matrix of correlations.

/// A pivot is the share of a sample's variance that those before it leave unexplained. Rounding errors grow by at
/// least its inverse, so below this, fewer than five digits of a weight would be right.
const LEAST_PIVOT: f64 = 1e-11;

/// The factor L of a symmetric, positive definite matrix L·Lᵀ. Row `i` holds `i + 1` numbers.
#[derive(Clone, Debug)]
pub(super) struct Cholesky(Vec<Vec<f64>>);

impl Cholesky {
    /// Factors the matrix with ones on its diagonal and `entry(row, column)` below it, unless it is nearly singular.
    pub(super) fn new(size: usize, entry: impl Fn(usize, usize) -> f64) -> Option<Self> {
        let mut factor = Self(Vec::with_capacity(size));
        for index in 0..size {
            let mut row = Vec::with_capacity(index + 1);
            row.extend((0..index).map(|column| entry(index, column)));
            factor.forward(&mut row);
            let pivot = Some(1.0 - dot(&row, &row)).filter(|&pivot| pivot > LEAST_PIVOT)?;
            row.push(pivot.sqrt());
            factor.0.push(row);
        }
        Some(factor)
    }

    /// The x for which L·Lᵀ·x is `vector`.
    pub(super) fn solve(&self, mut vector: Vec<f64>) -> Vec<f64> {
        self.forward(&mut vector);
        for (index, row) in self.0.iter().enumerate().rev() {
            let solved = vector[index] / row[index];
            vector[..index].iter_mut().zip(row).for_each(|(rest, entry)| *rest -= entry * solved);
            vector[index] = solved;
        }
        vector
    }

    fn forward(&self, vector: &mut [f64]) {
        for (index, row) in self.0.iter().enumerate() {
            vector[index] = (vector[index] - dot(&row[..index], &vector[..index])) / row[index];
        }
    }
}

/// Keeps four sums, so that each addition need not wait for the last.
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let sums = a.iter().zip(b).fold([0.0; 4], |sums, (a, b)| std::array::from_fn(|i| sums[i] + a[i] * b[i]));
    sums.into_iter().chain(a_rest.iter().zip(b_rest).map(|(a, b)| a * b)).sum()
}
