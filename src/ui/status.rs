//! The status bar: what the mouse does, the figures of the picture, and the device.

use std::time::Duration;

use imgui::{Condition, MouseButton, StyleVar, WindowFlags};

use super::theme::{DIM, TEXT};
use super::{Action, Context, landmarks, widgets};

pub(super) fn height(cx: &Context) -> f32 {
    cx.ui.frame_height() + (0.3 * cx.em).round()
}

pub(super) fn grouped(count: usize) -> String {
    let digits = count.to_string();
    digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect::<Vec<_>>().join(",")
}

pub(super) fn milliseconds(time: Duration) -> String {
    format!("{:.1} ms", time.as_secs_f64() * 1e3)
}

fn contents(cx: &mut Context) {
    let (ui, figures) = (cx.ui, cx.model.figures);
    let device = figures.device.split(" (").next().unwrap_or_default();
    let (patches, triangles) =
        (grouped(figures.counts.patches), grouped(figures.counts.triangles as usize));
    let (tessellation, frame) = (milliseconds(figures.tessellation), milliseconds(figures.frame));
    let plural = if figures.counts.patches == 1 { "" } else { "es" };
    let right = format!(
        "{patches} patch{plural}    {triangles} triangles    tessellation {tessellation}    frame {frame}    {device}"
    );
    let (start, [left, top]) =
        (ui.window_size()[0] - ui.calc_text_size(&right)[0] - 0.7 * cx.em, ui.window_pos());
    landmarks::note_area(
        format_args!("triangles {}", figures.counts.triangles),
        [left, top],
        [left, top],
    );
    ui.align_text_to_frame_padding();
    if let Some((label, share)) = cx.model.job {
        ui.text(label);
        ui.same_line();
        // Without a share, the bar only shows that time passes.
        let share = share.unwrap_or((ui.time() / 2.0).fract() as f32);
        imgui::ProgressBar::new(share).size([10.0 * cx.em, 0.0]).overlay_text("").build(ui);
        ui.same_line();
        if widgets::button(ui, "Cancel##Cancel job", 0.0, "") {
            cx.request(Action::CancelJob);
        }
    } else {
        let (colour, text) = cx
            .state
            .notices
            .remark
            .as_deref()
            .map_or((DIM, cx.state.hint), |remark| (TEXT, remark));
        let draw = ui.get_window_draw_list();
        draw.with_clip_rect_intersect([left, top], [left + start - cx.em, f32::MAX], || {
            ui.text_colored(colour, text)
        });
        landmarks::note(ui, format_args!("message {text}"));
    }
    ui.same_line_with_pos(start);
    ui.text_colored(DIM, right);
    widgets::tip(ui, &figures.device);
}

pub(super) fn show(cx: &mut Context) {
    let (ui, [width, bottom], height) = (cx.ui, cx.ui.io().display_size, height(cx));
    if ui.is_mouse_clicked(MouseButton::Left) && cx.actions.is_empty() {
        cx.state.notices.remark = None;
    }
    let padding = StyleVar::WindowPadding([0.7 * cx.em, 0.15 * cx.em].map(f32::round));
    let _flat = [StyleVar::WindowRounding(0.0), StyleVar::WindowBorderSize(0.0), padding]
        .map(|style| ui.push_style_var(style));
    let window = ui
        .window("status")
        .position([0.0, bottom - height], Condition::Always)
        .size([width, height], Condition::Always);
    window
        .flags(
            WindowFlags::NO_DECORATION | WindowFlags::NO_MOVE | WindowFlags::NO_FOCUS_ON_APPEARING,
        )
        .bg_alpha(1.0)
        .build(|| contents(cx));
}
