//! The curve editor's plane: what it shows, and what the mouse does there.

use imgui::{ButtonFlags, MouseButton};
use ultraviolet::{DVec2, DVec3};

use super::CurveEditor;
use crate::nurbs::Aabb;
use crate::scene::{AXIS_COLOURS, Outline};
use crate::ui::theme::{ACCENT, DIM, RED, TEXT, WELL, YELLOW, faded, opaque};
use crate::ui::{Context, landmarks};

#[derive(Default)]
pub(super) struct Canvas {
    /// The point in the middle, and the pixels to a unit. None until it is fitted to the outline.
    view: Option<(DVec2, f64)>,
    /// Whether the left button holds the current point, and from how far.
    grip: Option<DVec2>,
}

/// Between the outline's plane and the screen.
#[derive(Clone, Copy)]
struct Mapping {
    middle: DVec2,
    centre: DVec2,
    zoom: f64,
}

impl Mapping {
    fn screen(self, point: DVec2) -> [f32; 2] {
        (self.middle + (point - self.centre) * DVec2::new(self.zoom, -self.zoom))
            .as_array()
            .map(|c| c.clamp(-1e5, 1e5) as f32)
    }

    fn plane(self, pixel: [f32; 2]) -> DVec2 {
        self.centre
            + (DVec2::from(pixel.map(f64::from)) - self.middle) / DVec2::new(self.zoom, -self.zoom)
    }

    /// The round spacing of lines that are at least this many pixels apart.
    fn spacing(self, pixels: f64) -> f64 {
        let decade = 10_f64.powf((pixels / self.zoom).log10().floor());
        [1.0, 2.5, 5.0]
            .into_iter()
            .map(|factor| factor * decade)
            .find(|spacing| spacing * self.zoom >= pixels)
            .unwrap_or(10.0 * decade)
    }
}

/// The least, in ems.
const GRID_SPACING: f64 = 0.7;

fn position(point: &[f64; 3]) -> DVec2 {
    DVec2::new(point[0], point[1])
}

/// A new revolution has its origin at the lower left, and anything else in the middle.
fn fitted(outline: &Outline, size: DVec2, revolved: bool) -> (DVec2, f64) {
    let blank = if revolved { [[0.0, 0.0], [4.0, 3.0]] } else { [[-1.5, -1.5], [1.5, 1.5]] }
        .map(DVec2::from);
    let points = outline
        .points
        .iter()
        .map(position)
        .chain([DVec2::zero()])
        .chain(blank.into_iter().filter(|_| outline.points.len() < 2));
    let bounds = Aabb::of(points.map(DVec3::from));
    (
        bounds.centre().xy(),
        0.85 * (size / bounds.size().xy().max_by_component(DVec2::broadcast(1e-6))).component_min(),
    )
}

impl CurveEditor {
    fn mouse(&mut self, cx: &mut Context, outline: &mut Outline, map: &mut Mapping) {
        let (ui, io, em) = (cx.ui, cx.ui.io(), f64::from(cx.em));
        let pointer = map.plane(io.mouse_pos);
        let distance = |index: usize| (position(&outline.points[index]) - pointer).mag() * map.zoom;
        // Among points in one place, each right click takes the next.
        let count = outline.points.len();
        let nearest = (1..=count)
            .map(|step| (self.current + step) % count)
            .min_by(|&a, &b| distance(a).total_cmp(&distance(b)));
        let under = nearest.filter(|&index| distance(index) < 0.5 * em);
        let on_current = count > 0 && distance(self.current) < 0.5 * em;
        let (grid, fine) = (
            if self.snap {
                map.spacing(GRID_SPACING * em)
            } else {
                10_f64.powf(-map.zoom.log10().ceil())
            },
            0.35 * em / map.zoom,
        );
        // On another point, on an axis, or else on the grid: so that outlines close exactly.
        let landed = |at: DVec2, others: &[[f64; 3]], own: Option<usize>| {
            let other = others
                .iter()
                .enumerate()
                .filter(|(index, _)| Some(*index) != own)
                .map(|(_, point)| position(point))
                .find(|&other| (other - at).mag() < fine);
            other.unwrap_or(at.map(|c| {
                if c.abs() < fine { 0.0 } else { ((c / grid).round() * grid * 1e9).round() / 1e9 }
            }))
        };

        if ui.is_item_hovered() {
            cx.state.hint = match () {
                () if self.placing_origin => "Click: put the origin here",
                () if self.adding => {
                    "Click: add a point after the current one    Right click: select    Right drag: pan    Wheel: zoom"
                }
                () => {
                    "Click or drag: move the current point    Right click: select    Right drag: pan    Wheel: zoom"
                }
            };
            let factor =
                1.15_f64.powf(io.mouse_wheel.into()).clamp(1e-6 / map.zoom, 1e9 / map.zoom);
            (map.centre, map.zoom) = (pointer + (map.centre - pointer) / factor, map.zoom * factor);
        }
        if ui.is_item_active()
            && [MouseButton::Right, MouseButton::Middle]
                .iter()
                .any(|&button| ui.is_mouse_dragging(button))
        {
            map.centre -=
                DVec2::from(io.mouse_delta.map(f64::from)) / DVec2::new(map.zoom, -map.zoom);
        }
        if ui.is_item_deactivated()
            && ui.is_mouse_released(MouseButton::Right)
            && ui.mouse_drag_delta_with_button(MouseButton::Right) == [0.0; 2]
        {
            self.current = nearest.unwrap_or_default();
        }
        self.canvas.grip.take_if(|_| !ui.is_mouse_down(MouseButton::Left));
        if ui.is_item_clicked() {
            let at = landed(pointer, &outline.points, None);
            if std::mem::take(&mut self.placing_origin) {
                outline
                    .points
                    .iter_mut()
                    .for_each(|point| (point[0], point[1]) = (point[0] - at.x, point[1] - at.y));
                map.centre -= at;
                return;
            }
            if self.adding {
                self.current = (self.current + 1).min(count);
                outline.points.insert(self.current, [at.x, at.y, 1.0]);
            } else if let Some(index) = under {
                self.current = if on_current { self.current } else { index };
            } else if let Some(point) = outline.points.get_mut(self.current) {
                (point[0], point[1]) = (at.x, at.y);
            }
            self.canvas.grip =
                outline.points.get(self.current).map(|point| position(point) - pointer);
        } else if let Some(grip) = self
            .canvas
            .grip
            .filter(|_| ui.is_mouse_dragging(MouseButton::Left) && self.current < count)
        {
            let at = landed(pointer + grip, &outline.points, Some(self.current));
            outline.points[self.current][..2].copy_from_slice(at.as_slice());
        }
    }

    fn paint(
        &self,
        cx: &Context,
        outline: &Outline,
        map: Mapping,
        [low, high]: [[f32; 2]; 2],
        revolved: bool,
    ) {
        let (draw, em) = (cx.ui.get_window_draw_list(), cx.em);
        let (spacing, [from, to]) = (
            map.spacing(GRID_SPACING * f64::from(em)),
            [map.plane([low[0], high[1]]), map.plane([high[0], low[1]])],
        );
        draw.add_rect(low, high, WELL).filled(true).build();
        draw.with_clip_rect_intersect(low, high, || {
            for axis in 0..2 {
                for index in ((from[axis] / spacing).ceil() as i64
                    ..=(to[axis] / spacing).floor() as i64)
                    .take(1000)
                {
                    let (mut start, mut end, at) = (
                        low,
                        high,
                        map.screen(DVec2::broadcast(index as f64 * spacing))[axis].round(),
                    );
                    (start[axis], end[axis]) = (at, at);
                    let colour = if index == 0 { opaque(AXIS_COLOURS[1 - axis]) } else { DIM };
                    draw.add_line(
                        start,
                        end,
                        faded(
                            colour,
                            if index == 0 {
                                0.7
                            } else if index % 4 == 0 {
                                0.2
                            } else {
                                0.08
                            },
                        ),
                    )
                    .build();
                }
            }
            let polygon =
                outline.points.iter().chain(outline.points.first().filter(|_| outline.periodic));
            draw.add_polyline(polygon.map(|point| map.screen(position(point))).collect(), DIM)
                .build();
            let curve = outline.curve().map(|curve| curve.samples(12)).unwrap_or_default();
            let path = |mirror: f64| {
                curve
                    .iter()
                    .map(|point| map.screen(point.xy() * DVec2::new(mirror, 1.0)))
                    .collect::<Vec<_>>()
            };
            draw.add_polyline(if revolved { path(-1.0) } else { Vec::new() }, faded(RED, 0.3))
                .thickness(0.13 * em)
                .build();
            draw.add_polyline(path(1.0), RED).thickness(0.13 * em).build();
            let others = (0..outline.points.len())
                .filter(|&index| index != self.current)
                .map(|index| (index, 0.18, TEXT));
            for (index, half, colour) in others
                .chain((self.current < outline.points.len()).then_some((self.current, 0.3, ACCENT)))
            {
                let ([x, y], half) = (map.screen(position(&outline.points[index])), half * em);
                draw.add_rect([x - half, y - half], [x + half, y + half], colour)
                    .filled(true)
                    .build();
            }
            draw.add_text(
                [high[0] - 5.0 * em, high[1] - 1.3 * em],
                DIM,
                format!("grid {}", crate::ui::number::short(spacing)),
            );
        });
        landmarks::note_area("unit square", map.screen(DVec2::zero()), map.screen(DVec2::one()));
    }

    pub(super) fn show_canvas(
        &mut self,
        cx: &mut Context,
        outline: &mut Outline,
        size: [f32; 2],
        revolved: bool,
        problem: Option<&str>,
    ) {
        let ui = cx.ui;
        ui.invisible_button_flags(
            "plane",
            size,
            ButtonFlags::MOUSE_BUTTON_LEFT
                | ButtonFlags::MOUSE_BUTTON_RIGHT
                | ButtonFlags::MOUSE_BUTTON_MIDDLE,
        );
        let (corners, size) =
            ([ui.item_rect_min(), ui.item_rect_max()], DVec2::from(size.map(f64::from)));
        let (centre, zoom) = self.canvas.view.unwrap_or_else(|| fitted(outline, size, revolved));
        let mut map =
            Mapping { middle: DVec2::from(corners[0].map(f64::from)) + size / 2.0, centre, zoom };
        self.mouse(cx, outline, &mut map);
        self.canvas.view = Some((map.centre, map.zoom));
        self.paint(cx, outline, map, corners, revolved);
        if let Some(problem) = problem {
            let after = ui.cursor_screen_pos();
            ui.set_cursor_screen_pos(corners[0].map(|c| c + 0.4 * cx.em));
            crate::ui::widgets::note(ui, YELLOW, problem);
            landmarks::note(ui, problem);
            ui.set_cursor_screen_pos(after);
        }
    }
}
