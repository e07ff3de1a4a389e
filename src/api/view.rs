//! GLU's matrix functions. Matrices are OpenGL's: four columns, with the eye looking down -z.

use ultraviolet::{DMat4, DVec3, DVec4};

/// Four columns.
pub type Matrix = [[f64; 4]; 4];

/// The matrix that changes nothing.
pub const IDENTITY: Matrix =
    [[1., 0., 0., 0.], [0., 1., 0., 0.], [0., 0., 1., 0.], [0., 0., 0., 1.]];

fn from_rows(rows: [DVec4; 4]) -> Matrix {
    DMat4::new(rows[0], rows[1], rows[2], rows[3]).transposed().into()
}

/// The matrix that applies `second` after `first`.
pub fn multiply(second: Matrix, first: Matrix) -> Matrix {
    (DMat4::from(second) * DMat4::from(first)).into()
}

/// `gluLookAt`.
pub fn look_at(eye: [f64; 3], centre: [f64; 3], up: [f64; 3]) -> Matrix {
    let back = (DVec3::from(eye) - centre.into()).normalized();
    let right = DVec3::from(up).cross(back).normalized();
    let [x, y, z] = [right, back.cross(right), back]
        .map(|axis| DVec4::new(axis.x, axis.y, axis.z, -axis.dot(eye.into())));
    from_rows([x, y, z, DVec4::unit_w()])
}

/// `gluPerspective`. The angle is in degrees, from bottom to top.
pub fn perspective(angle: f64, aspect: f64, near: f64, far: f64) -> Matrix {
    let zoom = (angle / 2.0).to_radians().tan().recip();
    let depth = DVec4::new(0.0, 0.0, far + near, 2.0 * far * near) / (near - far);
    from_rows([DVec4::unit_x() * (zoom / aspect), DVec4::unit_y() * zoom, depth, -DVec4::unit_z()])
}

/// `glOrtho`. With `near` -1 and `far` 1 it is `gluOrtho2D`.
pub fn orthographic(left: f64, right: f64, bottom: f64, top: f64, near: f64, far: f64) -> Matrix {
    let row = |axis: DVec4, low: f64, high: f64| {
        (axis * 2.0 - DVec4::unit_w() * (high + low)) / (high - low)
    };
    from_rows([
        row(DVec4::unit_x(), left, right),
        row(DVec4::unit_y(), bottom, top),
        row(-DVec4::unit_z(), near, far),
        DVec4::unit_w(),
    ])
}

/// What `gluLoadSamplingMatrices` takes. Window coordinates run from the viewport's lower left
/// corner, and depth from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    /// From the shape to the eye.
    pub model_view: Matrix,
    /// From the eye to clip space.
    pub projection: Matrix,
    /// The viewport's width and height in pixels.
    pub size: [u32; 2],
}

impl View {
    pub(super) fn to_clip(self) -> DMat4 {
        multiply(self.projection, self.model_view).into()
    }

    fn to_window(self) -> DMat4 {
        let half = DVec3::new(self.size[0].into(), self.size[1].into(), 1.0) / 2.0;
        DMat4::from_translation(half) * DMat4::from_nonuniform_scale(half) * self.to_clip()
    }

    /// `gluProject`. None for a point in the eye's own plane.
    pub fn project(&self, point: [f64; 3]) -> Option<[f64; 3]> {
        apply(self.to_window(), point)
    }

    /// `gluUnProject`. None if the matrices have no inverse.
    pub fn unproject(&self, window: [f64; 3]) -> Option<[f64; 3]> {
        apply(self.to_window().inversed(), window)
    }

    /// `gluPickMatrix`: applied after the projection, it makes a box of pixels fill the viewport.
    pub fn pick_matrix(&self, centre: [f64; 2], size: [f64; 2]) -> Matrix {
        let [x, y] = [0, 1].map(|axis| {
            [-0.5, 0.5].map(|side| {
                (centre[axis] + side * size[axis]) * 2.0 / f64::from(self.size[axis]) - 1.0
            })
        });
        orthographic(x[0], x[1], y[0], y[1], 1.0, -1.0)
    }
}

fn apply(matrix: DMat4, point: [f64; 3]) -> Option<[f64; 3]> {
    let image = matrix * DVec3::from(point).into_homogeneous_point();
    Some(<[f64; 3]>::from(image.xyz() / image.w))
        .filter(|point| point.iter().all(|c| c.is_finite()))
}
