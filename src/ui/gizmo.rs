//! The current object's axes, and the handles that move, turn and scale it.

use imgui::{Key, MouseButton};
use lucide_icons::Icon;
use ultraviolet::{DVec2, DVec3};

use super::theme::{GIMBAL, Rgba, TEXT, opaque};
use super::{Context, landmarks};
use crate::scene::{AXIS_COLOURS, Placement};

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Tool {
    #[default]
    Select,
    Move,
    Rotate,
    Scale,
    ScaleEvenly,
    Place,
}

impl Tool {
    pub const ALL: [Self; 6] =
        [Self::Select, Self::Move, Self::Rotate, Self::Scale, Self::ScaleEvenly, Self::Place];

    pub fn label(self) -> &'static str {
        ["Select", "Move", "Rotate", "Scale", "Scale evenly", "Place on the grid"][self as usize]
    }

    pub fn icon(self) -> Icon {
        [
            Icon::MousePointer2,
            Icon::Move3d,
            Icon::Rotate3d,
            Icon::Scale3d,
            Icon::Maximize2,
            Icon::MapPin,
        ][self as usize]
    }

    fn has_handles(self) -> bool {
        !matches!(self, Self::Select | Self::Place)
    }

    /// `amount` is a distance, an angle, or what is added to a scale of 1.
    fn applied(
        self,
        mut placement: Placement,
        axis: usize,
        amount: f64,
        scale: impl Fn(f64) -> f64,
    ) -> Placement {
        let tidy = |value: f64| format!("{value:.9e}").parse().unwrap_or(value);
        match self {
            Self::Rotate => placement.rotation[axis] = tidy(placement.rotation[axis] + amount),
            Self::Scale => placement.scale[axis] = tidy(scale(placement.scale[axis])),
            Self::ScaleEvenly => placement.scale = placement.scale.map(|old| tidy(scale(old))),
            _ => placement.position[axis] = tidy(placement.position[axis] + amount),
        }
        placement
    }
}

/// A light has a position only.
fn subject(cx: &Context) -> Option<(Placement, Tool)> {
    let light = cx
        .scene
        .current_light()
        .map(|light| Placement { position: light.position, ..Placement::default() });
    let tool =
        if light.is_some() && cx.state.tool.has_handles() { Tool::Move } else { cx.state.tool };
    Some((light.or(cx.scene.current().map(|(_, object)| object.placement))?, tool))
}

fn place(cx: &mut Context, placement: Placement) {
    cx.edit(match cx.view.light {
        Some(index) => cx.scene.change_light(index, |light| light.position = placement.position),
        None => cx.scene.place(placement),
    });
}

/// Shift with the arrows and the page keys changes x, y and z by a step.
pub(super) fn nudge(cx: &mut Context) {
    let keys = [
        [Key::LeftArrow, Key::RightArrow],
        [Key::DownArrow, Key::UpArrow],
        [Key::PageDown, Key::PageUp],
    ];
    for (axis, [less, more]) in keys.into_iter().enumerate() {
        let steps = (f64::from(cx.ui.is_key_pressed(more)) - f64::from(cx.ui.is_key_pressed(less)))
            * cx.step();
        if let Some((placement, tool)) = subject(cx).filter(|_| steps != 0.0) {
            place(cx, tool.applied(placement, axis, steps, |old| old + steps / 100.0));
        }
    }
}

struct Drag {
    axis: usize,
    start: Placement,
    /// The pixels that one unit of the amount moves the handle.
    pace: DVec2,
}

#[derive(Default)]
pub(super) struct Gizmo {
    drag: Option<Drag>,
}

/// Points of a handle in the picture, each with its pace.
fn handle(
    cx: &Context,
    origin: DVec3,
    axis: DVec3,
    length: f64,
    tool: Tool,
) -> Vec<(DVec2, DVec2)> {
    let seen = |point: DVec3, rate: DVec3| {
        let (here, step) = (cx.view.camera.pixel_of(point)?, 1e-3 * length / rate.mag());
        Some((here, (cx.view.camera.pixel_of(point + rate * step)? - here) / step))
    };
    if tool == Tool::Rotate {
        let first = axis
            .cross(if axis.x.abs() < 0.9 { DVec3::unit_x() } else { DVec3::unit_y() })
            .normalized()
            * 0.8
            * length;
        let spoke = |i: i32| {
            first * (f64::from(i) * 5.0).to_radians().cos()
                + axis.cross(first) * (f64::from(i) * 5.0).to_radians().sin()
        };
        return (0..=72)
            .filter_map(|i| seen(origin + spoke(i), axis.cross(spoke(i)) * 1_f64.to_radians()))
            .collect();
    }
    let rate = axis * if tool == Tool::Move { 1.0 } else { length };
    (3..=20).filter_map(|i| seen(origin + axis * length * f64::from(i) / 20.0, rate)).collect()
}

impl Gizmo {
    /// True if it has the mouse.
    pub fn show(&mut self, cx: &mut Context, hovered: bool) -> bool {
        let ui = cx.ui;
        self.drag.take_if(|_| !ui.is_mouse_down(MouseButton::Left));
        let shown = |(_, tool): &(Placement, Tool)| {
            tool.has_handles() || cx.view.display.object_axes && cx.view.light.is_none()
        };
        let Some((placement, tool)) = subject(cx).filter(shown) else { return false };
        let (camera, origin, mouse) = (
            cx.view.camera,
            DVec3::from(placement.position),
            DVec2::from(ui.io().mouse_pos.map(f64::from)),
        );
        let depth = if camera.orthographic {
            1.0
        } else {
            (camera.eye() - origin).dot(camera.axes()[2]) / camera.distance
        };
        let length = camera.half_span() * depth * f64::from(14.0 * cx.em)
            / f64::from(camera.size[0].min(camera.size[1]));
        let (axes, colours): (_, [Rgba; 3]) = match tool {
            Tool::Move => (Placement::default().axes(), AXIS_COLOURS.map(opaque)),
            _ if cx.state.rotating => (placement.gimbal_axes(), GIMBAL),
            _ => (placement.axes(), AXIS_COLOURS.map(opaque)),
        };
        let handles = axes.map(|axis| {
            if tool.has_handles() { handle(cx, origin, axis, length, tool) } else { Vec::new() }
        });
        let points = handles.iter().enumerate().flat_map(|(axis, points)| {
            points.iter().map(move |&(at, pace)| ((at - mouse).mag(), axis, pace))
        });
        let under = points
            .filter(|&(distance, _, pace)| {
                hovered && distance < f64::from(0.6 * cx.em) && pace.mag() > 0.0
            })
            .min_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((_, axis, pace)) = under.filter(|_| ui.is_mouse_clicked(MouseButton::Left)) {
            self.drag = Some(Drag { axis, start: placement, pace });
        }
        let active = self.drag.as_ref().map(|drag| drag.axis).or(under.map(|(_, axis, _)| axis));

        let (draw, screen) =
            (ui.get_background_draw_list(), |point: DVec2| point.as_array().map(|c| c as f32));
        for (index, points) in handles.iter().enumerate() {
            let colour = if active == Some(index) { TEXT } else { colours[index] };
            let (Some(from), Some(tip)) =
                (camera.pixel_of(origin), camera.pixel_of(origin + axes[index] * length))
            else {
                continue;
            };
            draw.add_line(screen(from), screen(tip), colour).thickness(0.14 * cx.em).build();
            let grip =
                if tool == Tool::Rotate { points.get(9).map_or(tip, |(at, _)| *at) } else { tip };
            let [low, high] =
                [-0.3, 0.3].map(|side| screen(grip + DVec2::broadcast(f64::from(side * cx.em))));
            match tool {
                Tool::Rotate => draw
                    .add_polyline(points.iter().map(|(at, _)| screen(*at)).collect(), colour)
                    .thickness(0.14 * cx.em)
                    .build(),
                Tool::Move => {
                    draw.add_circle(screen(tip), 0.36 * cx.em, colour).filled(true).build()
                }
                Tool::Scale | Tool::ScaleEvenly => {
                    draw.add_rect(low, high, colour).filled(true).build()
                }
                Tool::Select | Tool::Place => {}
            }
            landmarks::note_area(format_args!("handle {index}"), low, high);
        }
        if let Some(Drag { axis, start, pace }) = self.drag {
            let amount =
                DVec2::from(ui.mouse_drag_delta().map(f64::from)).dot(pace) / pace.mag_sq();
            // To the round number that is within about a pixel.
            let unit = 10_f64.powf(-pace.mag().log10().round());
            let amount = (amount / unit).round() * unit;
            place(cx, tool.applied(start, axis, amount, |old| old * (1.0 + amount)));
        }
        active.is_some()
    }
}
