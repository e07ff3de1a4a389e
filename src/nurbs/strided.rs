//! Control points in flat arrays, as GLU takes them.

use super::Error;

/// Gathers `counts[0]` by `counts[1]` points of `N` numbers each, with u varying fastest. Each
/// stride is the distance in numbers between neighbours in its direction. A curve has a second
/// count of 1.
pub fn strided<const N: usize>(
    numbers: &[impl Copy + Into<f64>],
    counts: [usize; 2],
    strides: [usize; 2],
) -> Result<Vec<[f64; N]>, Error> {
    if counts.contains(&0) {
        return Ok(Vec::new());
    }
    if (0..2).any(|axis| counts[axis] > 1 && strides[axis] < N) {
        return Err(Error::Argument("a stride is shorter than a control point"));
    }
    let needed = (0..2).fold(N, |reach, axis| {
        reach.saturating_add((counts[axis] - 1).saturating_mul(strides[axis]))
    });
    if needed > numbers.len() {
        return Err(Error::ShortSlice { needed, found: numbers.len() });
    }
    let point = |i: usize, j: usize| {
        std::array::from_fn(|c| numbers[i * strides[0] + j * strides[1] + c].into())
    };
    Ok((0..counts[1]).flat_map(|j| (0..counts[0]).map(move |i| point(i, j))).collect())
}
