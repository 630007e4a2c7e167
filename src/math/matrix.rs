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

/// x with `matrix·x = right`, for a positive semi-definite matrix. A variable with a zero column is 0.
pub fn solve(matrix: &Matrix, right: &[f64]) -> Vec<f64> {
    let (lower, mut x) = (cholesky(matrix), right.to_vec());
    for row in 0..x.len() {
        x[row] = super::share(x[row] - dot(&lower[row][..row], &x[..row]), lower[row][row]);
    }
    for row in (0..x.len()).rev() {
        let later: f64 = (row + 1..x.len()).map(|column| lower[column][row] * x[column]).sum();
        x[row] = super::share(x[row] - later, lower[row][row]);
    }
    x
}

/// The eigenvalues and unit eigenvectors of a symmetric matrix, greatest first, by Jacobi's rotations.
pub fn eigenvectors(matrix: &Matrix) -> Vec<(f64, Vec<f64>)> {
    let (size, mut matrix) = (matrix.len(), matrix.clone());
    let mut vectors = from_fn(size, |row, column| (row == column).into());
    // Each sweep squares the error, so a few reach rounding.
    for _ in 0..12 {
        for (p, q) in (0..size).flat_map(|q| (0..q).map(move |p| (p, q))) {
            let angle = 0.5 * libm::atan(2.0 * matrix[p][q] / (matrix[p][p] - matrix[q][q]));
            let (sine, cosine) = libm::sincos(if angle.is_nan() { 0.0 } else { angle });
            let turn = |a: f64, b: f64| (cosine * a + sine * b, cosine * b - sine * a);
            for row in &mut matrix {
                (row[p], row[q]) = turn(row[p], row[q]);
            }
            for rows in [&mut matrix, &mut vectors] {
                (rows[p], rows[q]) = rows[p].iter().zip(&rows[q]).map(|(a, b)| turn(*a, *b)).unzip();
            }
        }
    }
    let mut pairs: Vec<_> = vectors.into_iter().enumerate().map(|(i, vector)| (matrix[i][i], vector)).collect();
    pairs.sort_by(|(a, _), (b, _)| b.total_cmp(a));
    pairs
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::assert_close;

    /// Its eigenvalues are 2 + √2, 2 and 2 - √2.
    fn tridiagonal() -> Matrix {
        vec![vec![2.0, -1.0, 0.0], vec![-1.0, 2.0, -1.0], vec![0.0, -1.0, 2.0]]
    }

    #[test]
    fn solves_a_system() {
        for (computed, expected) in solve(&tridiagonal(), &[0.0, 0.0, 4.0]).into_iter().zip([1.0, 2.0, 3.0]) {
            assert_close(computed, expected, 1e-14);
        }
    }

    #[test]
    fn finds_eigenvectors_greatest_first() {
        let (matrix, root) = (tridiagonal(), std::f64::consts::SQRT_2);
        for ((value, vector), expected) in eigenvectors(&matrix).into_iter().zip([2.0 + root, 2.0, 2.0 - root]) {
            assert_close(value, expected, 1e-14);
            assert_close(dot(&vector, &vector), 1.0, 1e-14);
            for (row, x) in matrix.iter().zip(&vector) {
                assert_close(dot(row, &vector), value * x, 1e-14);
            }
        }
    }
}
