//! The window in which the current object's outline is drawn.

mod canvas;

use imgui::Condition;

use super::Context;
use super::number::Number;
use super::theme::{DIM, GREEN, RED, YELLOW};
use super::widgets::{self, Area, button, tinted_button, toggle};
use crate::scene::{Object, ObjectId, Outline, Recipe};
use canvas::Canvas;

#[derive(Default)]
pub(super) struct CurveEditor {
    /// The object that the rest is about.
    object: Option<ObjectId>,
    /// Otherwise a click moves the current point.
    adding: bool,
    /// Whether the next click moves the origin.
    placing_origin: bool,
    snap: bool,
    current: usize,
    canvas: Canvas,
}

impl CurveEditor {
    fn toolbar(&mut self, cx: &Context, outline: &mut Outline) {
        let (ui, width) = (cx.ui, widgets::share(cx.ui, 4));
        let (label, tint) = if self.adding { ("Add##mode", RED) } else { ("Edit##mode", YELLOW) };
        self.adding ^= tinted_button(
            ui,
            label,
            Some(tint),
            width,
            "Whether a click adds a point or moves the current one (edit)",
        );
        ui.same_line();
        let none = ui.begin_disabled(outline.points.is_empty());
        if button(ui, "Insert", width, "A point midway between the current one and the next (ins)")
        {
            self.current = outline.insert_after(self.current);
        }
        ui.same_line();
        if button(ui, "Delete##Delete point", width, "The current point (del)") {
            outline.points.remove(self.current);
            self.current = self.current.saturating_sub(1);
        }
        drop(none);
        ui.same_line();
        self.placing_origin ^= tinted_button(
            ui,
            "Origin",
            self.placing_origin.then_some(GREEN),
            width,
            "The next click moves the origin (orgn)",
        );
        outline.cubic ^= button(
            ui,
            if outline.cubic { "Cubic##degree" } else { "Quad##degree" },
            width,
            "Quadratic or cubic (quad/cube)",
        );
        ui.same_line();
        outline.periodic ^= button(
            ui,
            if outline.periodic { "Periodic##ends" } else { "Open##ends" },
            width,
            "Open or periodic (open/peri)",
        );
        ui.same_line();
        toggle(ui, "Snap", &mut self.snap, width, "Points land on the grid");
        ui.same_line();
        if button(ui, "Fit", width, "Show the whole outline") {
            self.canvas = Canvas::default();
        }
    }

    fn numbers(&self, cx: &mut Context, outline: &mut Outline) {
        let (ui, count) = (cx.ui, outline.points.len());
        let Some(point) = outline.points.get_mut(self.current) else {
            ui.align_text_to_frame_padding();
            return ui.text_colored(DIM, "Click to add points; twice for a corner.");
        };
        widgets::label(ui, &format!("{}/{count}", self.current + 1), 3.0 * cx.em);
        let width = widgets::share(ui, 3) - 0.9 * cx.em;
        for (value, name) in point.iter_mut().zip(["x", "y", "w"]) {
            widgets::label(ui, name, 0.9 * cx.em);
            let field = Number {
                name: &format!("point {name}"),
                width,
                step: cx.step() / 10.0,
                scrub: 0.01,
                suffix: "",
                stripe: None,
            };
            *value = field
                .show(cx, *value)
                .map_or(*value, |new| if name == "w" { new.clamp(0.01, 100.0) } else { new });
            widgets::tip(
                ui,
                if name == "w" { "Its weight: a heavier point pulls the curve closer" } else { "" },
            );
            ui.same_line();
        }
        ui.new_line();
    }

    fn contents(&mut self, cx: &mut Context, object: &Object, old: &Outline) {
        let (ui, mut outline) = (cx.ui, old.clone());
        self.current = self.current.min(outline.points.len().saturating_sub(1));
        self.toolbar(cx, &mut outline);
        let [width, height] = ui.content_region_avail();
        let size = [width, height - ui.frame_height_with_spacing()].map(|side| side.max(cx.em));
        self.show_canvas(
            cx,
            &mut outline,
            size,
            matches!(object.body.recipe, Recipe::Revolution(_)),
            object.body.problem.as_deref(),
        );
        self.numbers(cx, &mut outline);
        if outline != *old {
            cx.edit(cx.scene.set_outline(&outline));
        }
    }

    pub fn show(&mut self, cx: &mut Context, area: Area) {
        let (ui, em) = (cx.ui, cx.em);
        let Some((id, object)) = cx.scene.current().filter(|_| cx.view.light.is_none()) else {
            return;
        };
        let Some(outline) = object.body.recipe.outline() else { return };
        if self.object.replace(id) != Some(id) {
            *self = Self {
                object: Some(id),
                adding: outline.points.is_empty(),
                snap: self.snap,
                current: usize::MAX,
                ..Self::default()
            };
        }
        let window = ui.window("Curve editor").position(
            [(widgets::PANEL_WIDTHS[0] + 1.0) * em, area.bottom].map(f32::round),
            Condition::FirstUseEver,
        );
        let window = window
            .position_pivot([0.0, 1.0])
            .size([18.5 * em, 25.0 * em].map(f32::round), Condition::FirstUseEver);
        let window = window
            .size_constraints([17.0 * em, 14.0 * em], [f32::MAX; 2])
            .scroll_bar(false)
            .scrollable(false)
            .focus_on_appearing(false);
        window.build(|| self.contents(cx, object, outline));
    }
}
