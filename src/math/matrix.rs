//! Small dense matrices. A matrix library would pick its kernels, and so its rounding, at run time.

/// Rows of equal length.
pub type Matrix = Vec<Vec<f64>>;

pub fn from_fn(size: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Matrix {
    (0..size).map(|row| (0..size).map(|column| entry(row, column)).collect()).collect()
}

pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

/// The lower triangle L with `L·Lᵀ = matrix`, for a positive semi-definite matrix.
///
/// A variable that the earlier ones determine, or contradict, gets a zero column: a matrix is
/// positive definite when no entry of the diagonal is zero.
pub fn cholesky(matrix: &Matrix) -> Matrix {
    let mut lower = from_fn(matrix.len(), |_, _| 0.0);
    for row in 0..matrix.len() {
        for column in 0..=row {
            let rest = matrix[row][column] - dot(&lower[row][..column], &lower[column][..column]);
            lower[row][column] = if column < row {
                super::share(rest, lower[column][column])
            } else if rest > 1e-13 * matrix[row][row] {
                rest.sqrt()
            } else {
                0.0
            };
        }
    }
    lower
}
