//! The mouse and the keys over the picture.

use imgui::{Key, MouseButton};
use ultraviolet::DVec2;

use super::gizmo::{self, Gizmo, Tool};
use super::{Action, Context, prompts};

/// Degrees for each press of an arrow key.
const KEY_ANGLE: f64 = 5.0;
/// For each press of a key, and each notch of the wheel.
const ZOOM: f64 = 1.12;

#[derive(Default)]
pub(super) struct Viewport {
    gizmo: Gizmo,
    /// The button that went down over the picture, and is still down.
    held: Option<MouseButton>,
    /// Whether the last click was on the picture and hit nothing.
    clicked_empty: bool,
}

fn keys(cx: &mut Context) {
    let ui = cx.ui;
    if ui.io().key_shift {
        return gizmo::nudge(cx);
    }
    let presses =
        |less, more| f64::from(ui.is_key_pressed(more)) - f64::from(ui.is_key_pressed(less));
    let (east, north) =
        (presses(Key::LeftArrow, Key::RightArrow), presses(Key::DownArrow, Key::UpArrow));
    let camera = &mut cx.view.camera;
    if (east, north) != (0.0, 0.0) {
        camera.orbit(east * KEY_ANGLE, north * KEY_ANGLE);
    }
    // As characters, because these keys are elsewhere on other keyboards.
    for letter in ui.io().input_queue_characters().filter(|letter| matches!(letter, '.' | '/')) {
        camera.zoom(if letter == '.' { ZOOM.recip() } else { ZOOM }, camera.target.into());
    }
}

impl Viewport {
    pub fn show(&mut self, cx: &mut Context) {
        let (ui, io) = (cx.ui, cx.ui.io());
        let free = !prompts::is_modal(cx);
        if free && !io.want_text_input {
            keys(cx);
        }
        let hovered = free && !io.want_capture_mouse && io.mouse_pos[0] >= 0.0;
        let on_handle = self.gizmo.show(cx, hovered && self.held.is_none());
        let (mouse, moved) =
            (DVec2::from(io.mouse_pos.map(f64::from)), DVec2::from(io.mouse_delta.map(f64::from)));
        if hovered {
            cx.state.hint = match cx.state.tool {
                _ if on_handle => {
                    "Drag: change it along this axis    Shift+arrows, Shift+PageUp, Shift+PageDown: by a step"
                }
                Tool::Place => "Click the grid: move the current object above that point",
                _ => {
                    "Click: select    Shift+click: cluster    Right drag: orbit    Shift+right drag: pan    Wheel: zoom"
                }
            };
            let buttons = [MouseButton::Right, MouseButton::Middle]
                .into_iter()
                .chain((!on_handle).then_some(MouseButton::Left));
            self.held =
                self.held.or(buttons.into_iter().find(|&button| ui.is_mouse_clicked(button)));
            if io.mouse_wheel != 0.0 {
                let camera = &mut cx.view.camera;
                camera.zoom(ZOOM.powf(-f64::from(io.mouse_wheel)), camera.point_under(mouse));
            }
        }
        let Some(button) = self.held else { return };
        cx.state.welcome = false;
        let dragged = ui.mouse_drag_delta_with_button(button) != [0.0; 2];
        if dragged && button != MouseButton::Left && moved != DVec2::zero() {
            let degrees = moved * 6.0 / f64::from(cx.em);
            if io.key_shift {
                cx.view.camera.pan(moved)
            } else {
                cx.view.camera.orbit(-degrees.x, degrees.y)
            }
        }
        let double = ui.is_mouse_double_clicked(MouseButton::Left) && self.clicked_empty;
        let released = !ui.is_mouse_down(button);
        if button == MouseButton::Left && (double || cx.state.tool == Tool::Place) {
            cx.actions.extend(
                cx.view
                    .camera
                    .on_grid(mouse)
                    .map(|point| Action::Edit(cx.scene.place_above(point))),
            );
            self.held.take_if(|_| double);
        } else if released && !dragged && button == MouseButton::Left {
            cx.request(Action::Pick { pixel: mouse, cluster: io.key_shift });
        } else if released && !dragged && button == MouseButton::Right {
            cx.state.panels_hidden ^= true;
        }
        self.held.take_if(|_| released);
    }

    pub fn picked(&mut self, hit: bool) {
        self.clicked_empty = !hit;
    }
}
