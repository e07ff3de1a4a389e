//! Mesa GLU in tessellator mode, which hands vertices and normals to callbacks and needs no
//! OpenGL context.

use std::cell::Cell;
use std::ffi::{c_int, c_uint, c_void};
use std::time::Instant;

const GL_TRIANGLES: c_uint = 4;
const GL_QUADS: c_uint = 7;
const GL_MAP2_VERTEX_3: c_uint = 0x0db7;
const NURBS_MODE: c_uint = 100_160;
const NURBS_TESSELLATOR: f32 = 100_161.0;
const NURBS_BEGIN: c_uint = 100_164;
const NURBS_VERTEX: c_uint = 100_165;
const NURBS_NORMAL: c_uint = 100_166;
const NURBS_END: c_uint = 100_169;
const AUTO_LOAD_MATRIX: c_uint = 100_200;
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

// The callbacks only count, so that GLU is charged for no work of ours.
thread_local! {
    static PRIMITIVE: Cell<c_uint> = const { Cell::new(0) };
    static VERTICES: Cell<u64> = const { Cell::new(0) };
    static NORMALS: Cell<u64> = const { Cell::new(0) };
    static TRIANGLES: Cell<u64> = const { Cell::new(0) };
}

extern "C" fn on_begin(primitive: c_uint) {
    PRIMITIVE.set(primitive);
}

extern "C" fn on_vertex(_: *const f32) {
    VERTICES.set(VERTICES.get() + 1);
}

extern "C" fn on_normal(_: *const f32) {
    NORMALS.set(NORMALS.get() + 1);
}

extern "C" fn on_end() {
    let vertices = VERTICES.take();
    let triangles = match PRIMITIVE.get() {
        GL_TRIANGLES => vertices / 3,
        GL_QUADS => vertices / 2,
        _ => vertices.saturating_sub(2),
    };
    TRIANGLES.set(TRIANGLES.get() + triangles);
}

/// The triangles made of these bicubic patches, and the milliseconds taken.
pub fn tessellate(patches: &[[[f32; 3]; 16]], steps: u32) -> (u64, f64) {
    let knots = [0_f32, 0., 0., 0., 1., 1., 1., 1.];
    let properties = [
        (NURBS_MODE, NURBS_TESSELLATOR),
        (AUTO_LOAD_MATRIX, 0.0),
        (SAMPLING_METHOD, DOMAIN_DISTANCE),
        (U_STEP, steps as f32),
        (V_STEP, steps as f32),
    ];
    let callbacks = [
        (NURBS_BEGIN, on_begin as *const c_void),
        (NURBS_VERTEX, on_vertex as *const c_void),
        (NURBS_NORMAL, on_normal as *const c_void),
        (NURBS_END, on_end as *const c_void),
    ];
    // SAFETY: the callbacks have GLU's signatures, and the arrays have the sizes that are passed.
    let elapsed = unsafe {
        let nurb = gluNewNurbsRenderer();
        properties.into_iter().for_each(|(name, value)| gluNurbsProperty(nurb, name, value));
        callbacks.into_iter().for_each(|(name, callback)| gluNurbsCallback(nurb, name, callback));
        let start = Instant::now();
        for patch in patches {
            let (knots, points) = (knots.as_ptr(), patch.as_ptr().cast());
            gluBeginSurface(nurb);
            gluNurbsSurface(nurb, 8, knots, 8, knots, 3, 12, points, 4, 4, GL_MAP2_VERTEX_3);
            gluEndSurface(nurb);
        }
        let elapsed = start.elapsed();
        gluDeleteNurbsRenderer(nurb);
        elapsed
    };
    assert!(NORMALS.take() > 0, "GLU made no normals");
    (TRIANGLES.take(), elapsed.as_secs_f64() * 1e3)
}
