//! Mesa GLU in tessellator mode, which hands vertices and normals to callbacks and needs no
//! OpenGL context. The benchmark and the differential tests share it.

use std::cell::{Cell, RefCell};
use std::ffi::{c_int, c_uint, c_void};
use std::time::{Duration, Instant};

use vkrex::nurbs::{Attribute, Direction, Face, KnotVector};

const GL_LINE_LOOP: c_uint = 2;
const GL_LINE_STRIP: c_uint = 3;
const GL_TRIANGLES: c_uint = 4;
const GL_TRIANGLE_FAN: c_uint = 6;
const GL_QUADS: c_uint = 7;
const MAP2_COLOR_4: c_uint = 0x0db0;
const MAP2_NORMAL: c_uint = 0x0db2;
const MAP2_TEXTURE_COORD_2: c_uint = 0x0db4;
const MAP2_VERTEX_3: c_uint = 0x0db7;
const MAP2_VERTEX_4: c_uint = 0x0db8;
const MAP1_TRIM_3: c_uint = 100_211;
const NURBS_MODE: c_uint = 100_160;
const NURBS_TESSELLATOR: f32 = 100_161.0;
/// Then come vertex, normal, colour, texture coordinates and end.
const NURBS_BEGIN: c_uint = 100_164;
const AUTO_LOAD_MATRIX: c_uint = 100_200;
const DISPLAY_MODE: c_uint = 100_204;
const FILL: f32 = 100_012.0;
const OUTLINE_PATCH: f32 = 100_241.0;
const SAMPLING_METHOD: c_uint = 100_205;
const U_STEP: c_uint = 100_206;
const V_STEP: c_uint = 100_207;
const DOMAIN_DISTANCE: f32 = 100_217.0;

#[link(name = "GLU")]
unsafe extern "C" {
    fn gluNewNurbsRenderer() -> *mut c_void;
    fn gluDeleteNurbsRenderer(nurb: *mut c_void);
    fn gluNurbsProperty(nurb: *mut c_void, property: c_uint, value: f32);
    fn gluNurbsCallback(nurb: *mut c_void, which: c_uint, callback: *const c_void);
    fn gluBeginSurface(nurb: *mut c_void);
    fn gluEndSurface(nurb: *mut c_void);
    fn gluBeginTrim(nurb: *mut c_void);
    fn gluEndTrim(nurb: *mut c_void);
    fn gluNurbsCurve(
        nurb: *mut c_void,
        count: c_int,
        knots: *const f32,
        stride: c_int,
        points: *const f32,
        order: c_int,
        kind: c_uint,
    );
    fn gluNurbsSurface(
        nurb: *mut c_void,
        u_count: c_int,
        u_knots: *const f32,
        v_count: c_int,
        v_knots: *const f32,
        u_stride: c_int,
        v_stride: c_int,
        points: *const f32,
        u_order: c_int,
        v_order: c_int,
        kind: c_uint,
    );
}

/// A position, a normal, a colour and texture coordinates.
pub type Vertex = [[f32; 4]; 4];

pub struct Options {
    /// Of domain distance.
    pub steps: [f32; 2],
    pub outlines: bool,
    /// Otherwise the callbacks only count, so that GLU is charged for no work of ours.
    pub keep: bool,
}

thread_local! {
    static KEEP: Cell<bool> = const { Cell::new(false) };
    static KIND: Cell<c_uint> = const { Cell::new(0) };
    static VERTICES: Cell<u64> = const { Cell::new(0) };
    static TRIANGLES: Cell<u64> = const { Cell::new(0) };
    static CURRENT: Cell<Vertex> = const { Cell::new([[0.0; 4]; 4]) };
    static PRIMITIVE: RefCell<Vec<Vertex>> = const { RefCell::new(Vec::new()) };
    static KEPT: RefCell<Vec<Vec<Vertex>>> = const { RefCell::new(Vec::new()) };
}

extern "C" fn on_begin(kind: c_uint) {
    KIND.set(kind);
}

/// Part 0, the position, comes last and completes a vertex.
extern "C" fn on_part<const PART: usize, const SIZE: usize>(numbers: &[f32; SIZE]) {
    VERTICES.set(VERTICES.get() + u64::from(PART == 0));
    if KEEP.get() {
        let mut vertex = CURRENT.get();
        vertex[PART][..SIZE].copy_from_slice(numbers);
        CURRENT.set(vertex);
        PRIMITIVE.with_borrow_mut(|primitive| primitive.extend((PART == 0).then_some(vertex)));
    }
}

extern "C" fn on_end() {
    let (kind, count) = (KIND.get(), VERTICES.take());
    TRIANGLES.set(
        TRIANGLES.get()
            + match kind {
                GL_TRIANGLES => count / 3,
                GL_QUADS => count / 2,
                _ => count.saturating_sub(2),
            },
    );
    if KEEP.get() {
        let all = PRIMITIVE.take();
        let simplices: Vec<Vec<Vertex>> = match kind {
            GL_LINE_STRIP | GL_LINE_LOOP => (0..all.len() - usize::from(kind == GL_LINE_STRIP))
                .map(|i| vec![all[i], all[(i + 1) % all.len()]])
                .collect(),
            GL_TRIANGLES => all.chunks(3).map(<[_]>::to_vec).collect(),
            GL_QUADS => {
                all.chunks(4).flat_map(|q| [q[..3].to_vec(), vec![q[0], q[2], q[3]]]).collect()
            }
            GL_TRIANGLE_FAN => {
                all.windows(2).skip(1).map(|pair| vec![all[0], pair[0], pair[1]]).collect()
            }
            _ => all.windows(3).map(<[_]>::to_vec).collect(),
        };
        KEPT.with_borrow_mut(|kept| kept.extend(simplices));
    }
}

/// One call's arrays: each direction's knots and order, the points with their stride, and the type.
struct Call(Vec<(Vec<f32>, c_int)>, Vec<f32>, c_int, c_uint);

impl Call {
    fn new(knots: &[&KnotVector], points: &[[f64; 4]], columns: &[usize], kind: c_uint) -> Self {
        let knots = knots
            .iter()
            .map(|knots| {
                (knots.knots().iter().map(|&knot| knot as f32).collect(), knots.order() as c_int)
            })
            .collect();
        Self(
            knots,
            points.iter().flat_map(|point| columns.iter().map(|&c| point[c] as f32)).collect(),
            columns.len() as c_int,
            kind,
        )
    }

    /// # Safety
    /// `nurb` must be a NURBS renderer.
    unsafe fn make(&self, nurb: *mut c_void) {
        let Self(knots, points, stride, kind) = self;
        let ((u, u_order), count) = (&knots[0], knots[0].0.len() as c_int);
        match knots.get(1) {
            None => unsafe {
                gluNurbsCurve(nurb, count, u.as_ptr(), *stride, points.as_ptr(), *u_order, *kind)
            },
            Some((v, v_order)) => unsafe {
                gluNurbsSurface(
                    nurb,
                    count,
                    u.as_ptr(),
                    v.len() as c_int,
                    v.as_ptr(),
                    *stride,
                    stride * (count - u_order),
                    points.as_ptr(),
                    *u_order,
                    *v_order,
                    *kind,
                );
            },
        }
    }
}

/// The surface calls and the loops of a face, whose loops must run as GLU needs them.
fn calls(face: &Face) -> (Vec<Call>, Vec<Vec<Call>>) {
    let (surface, directions) = (face.surface(), [Direction::U, Direction::V]);
    let maps = [
        (Attribute::Colour, MAP2_COLOR_4, 4),
        (Attribute::Normal, MAP2_NORMAL, 3),
        (Attribute::Texture, MAP2_TEXTURE_COORD_2, 2),
    ];
    let map = |(attribute, kind, size)| {
        face.map(attribute).map(|map| {
            Call::new(&directions.map(|d| map.knots(d)), map.values(), &[0, 1, 2, 3][..size], kind)
        })
    };
    let (size, kind) = if surface.control_points().iter().all(|point| point[3] == 1.0) {
        (3, MAP2_VERTEX_3)
    } else {
        (4, MAP2_VERTEX_4)
    };
    let position = Call::new(
        &directions.map(|d| surface.knots(d)),
        surface.control_points(),
        &[0, 1, 2, 3][..size],
        kind,
    );
    let curves = |curves: &Vec<vkrex::nurbs::Curve>| {
        curves
            .iter()
            .map(|curve| {
                Call::new(&[curve.knots()], curve.control_points(), &[0, 1, 3], MAP1_TRIM_3)
            })
            .collect()
    };
    (
        maps.into_iter().filter_map(map).chain([position]).collect(),
        face.trim().iter().flat_map(|trim| trim.loops()).map(curves).collect(),
    )
}

/// The number of triangles, GLU's time, and the triangles or lines if they are kept.
pub fn tessellate(faces: &[Face], options: &Options) -> (u64, Duration, Vec<Vec<Vertex>>) {
    let faces: Vec<_> = faces.iter().map(calls).collect();
    let properties = [
        (NURBS_MODE, NURBS_TESSELLATOR),
        (AUTO_LOAD_MATRIX, 0.0),
        (DISPLAY_MODE, if options.outlines { OUTLINE_PATCH } else { FILL }),
        (SAMPLING_METHOD, DOMAIN_DISTANCE),
        (U_STEP, options.steps[0]),
        (V_STEP, options.steps[1]),
    ];
    let callbacks = [
        on_begin as *const c_void,
        on_part::<0, 3> as _,
        on_part::<1, 3> as _,
        on_part::<2, 4> as _,
        on_part::<3, 2> as _,
        on_end as _,
    ];
    KEEP.set(options.keep);
    // SAFETY: the callbacks have GLU's signatures, and the arrays have the sizes that are passed.
    let elapsed = unsafe {
        let nurb = gluNewNurbsRenderer();
        properties.into_iter().for_each(|(name, value)| gluNurbsProperty(nurb, name, value));
        (NURBS_BEGIN..)
            .zip(callbacks)
            .for_each(|(name, callback)| gluNurbsCallback(nurb, name, callback));
        let start = Instant::now();
        for (surfaces, loops) in &faces {
            gluBeginSurface(nurb);
            surfaces.iter().for_each(|call| call.make(nurb));
            for curves in loops {
                gluBeginTrim(nurb);
                curves.iter().for_each(|call| call.make(nurb));
                gluEndTrim(nurb);
            }
            gluEndSurface(nurb);
        }
        let elapsed = start.elapsed();
        gluDeleteNurbsRenderer(nurb);
        elapsed
    };
    (TRIANGLES.take(), elapsed, KEPT.take())
}
