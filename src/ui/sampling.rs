//! The sampling presets, and GLU's properties behind them.

use super::number::Number;
use super::widgets::{self, choice, share};
use super::{Context, landmarks};
use crate::nurbs::{Method, Sampling};

/// GLRex's four resolutions, as errors in pixels.
const PRESETS: [f64; 4] = [2.0, 0.5, 0.2, 0.05];

const METHODS: [(&str, &str); 5] = [
    ("Path length", "No triangle's side is longer than this many pixels"),
    ("Parametric error", "No triangle is further from the surface than this many pixels"),
    ("Domain distance", "This many samples for each unit of u and v"),
    ("Object path length", "No triangle's side is longer than this, in world units"),
    (
        "Object parametric error",
        "No triangle is further from the surface than this, in world units",
    ),
];

/// A positive number, whose step follows its size.
fn positive(cx: &mut Context, name: &str, suffix: &str, value: f64) -> f64 {
    widgets::label(cx.ui, name, 6.0 * cx.em);
    let step = 10_f64.powf((value * 0.99).log10().floor());
    let field = Number { name, width: 7.0 * cx.em, step, scrub: step / 10.0, suffix, stripe: None };
    field.show(cx, value).filter(|&new| new > 0.0).unwrap_or(value)
}

fn properties(cx: &mut Context) {
    let (ui, mut sampling) = (cx.ui, cx.view.sampling);
    for (method, (label, tooltip)) in Method::ALL.into_iter().zip(METHODS) {
        if ui.radio_button_bool(label, sampling.method == method) && sampling.method != method {
            sampling = Sampling {
                method,
                tolerance: method.default_tolerance(|| cx.scene.diagonal()),
                ..sampling
            };
        }
        landmarks::note(ui, label);
        widgets::tip(ui, tooltip);
    }
    ui.separator();
    if sampling.method == Method::DomainDistance {
        sampling.steps = [
            positive(cx, "u step", "", sampling.steps[0]),
            positive(cx, "v step", "", sampling.steps[1]),
        ];
    } else {
        sampling.tolerance = positive(
            cx,
            "Tolerance",
            if sampling.method.in_pixels() { " px" } else { "" },
            sampling.tolerance,
        );
    }
    ui.checkbox("Cull patches outside the view", &mut sampling.cull);
    landmarks::note(ui, "Cull");
    let mut frozen = cx.view.sampling_view.is_some();
    if ui.checkbox("Keep sampling from this view", &mut frozen) {
        cx.view.sampling_view = frozen.then(|| cx.view.camera.viewpoint(cx.scene.bounds()));
    }
    landmarks::note(ui, "Keep sampling");
    widgets::tip(ui, "Sampling and culling stay with these matrices while the camera moves on");
    cx.view.sampling = sampling;
}

pub(super) fn presets(cx: &mut Context) {
    let (ui, sampling) = (cx.ui, &mut cx.view.sampling);
    let preset = PRESETS.iter().position(|&error| {
        (sampling.method, sampling.tolerance) == (Method::ParametricError, error)
    });
    let options = [
        ("Low", "Within 2 pixels of the surface (lw)"),
        ("Med", "Within half a pixel (med)"),
        ("High", "Within a fifth of a pixel (hi)"),
        ("Finest", "Within a twentieth of a pixel (vh)"),
        ("More…", "GLU's sampling methods, culling and sampling matrices"),
    ];
    match choice(ui, &options, preset.or(Some(PRESETS.len())), share(ui, options.len()))
        .map(|index| PRESETS.get(index))
    {
        Some(Some(&tolerance)) => {
            *sampling = Sampling { method: Method::ParametricError, tolerance, ..*sampling }
        }
        Some(None) => ui.open_popup("sampling"),
        None => {}
    }
    ui.popup("sampling", || properties(cx));
}
