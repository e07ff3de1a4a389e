//! The upper right panel: lights, sampling presets, the code list's controls, and the guides.

use super::commands::Command;
use super::theme::{ACCENT, DIM, TEXT, opaque};
use super::widgets::{self, Area, button, lit_button, share, toggle};
use super::{Context, sampling};
use crate::scene::{Light, LightKind};

/// Seconds that a light blinks, and of each flash.
const BLINK: [f64; 2] = [1.25, 0.25];

pub(super) fn blink(cx: &mut Context) {
    if let Some(elapsed) = cx.state.blinking_since.map(|start| cx.ui.time() - start) {
        cx.state.located = elapsed < BLINK[0] && elapsed / BLINK[1] % 2.0 < 1.0;
        cx.state.blinking_since.take_if(|_| elapsed >= BLINK[0]);
    }
}

fn light(cx: &mut Context, index: usize, light: &Light) {
    let (ui, em, name) = (cx.ui, cx.em, format!("Light {}", index + 1));
    let (current, [left, top]) = (cx.view.light == Some(index), ui.cursor_screen_pos());
    let width = ui.content_region_avail()[0] - 5.8 * em;
    if widgets::row(
        ui,
        &name,
        &format!("     {name}"),
        current.then_some(ACCENT),
        if current || light.on { TEXT } else { DIM },
        width,
    ) {
        cx.state.blinking_since = current.then(|| ui.time());
        cx.view.light = Some(index);
    }
    widgets::tip(ui, if current { "Click again to make it blink" } else { "Edit this light" });
    let middle = [left + 0.8 * em, top + ui.item_rect_size()[1] / 2.0];
    ui.get_window_draw_list()
        .add_circle(middle, 0.3 * em, opaque(light.colour))
        .filled(light.on)
        .build();
    let _low = ui.push_style_var(imgui::StyleVar::FramePadding([
        0.0,
        ((ui.item_rect_size()[1] - em) / 2.0).floor(),
    ]));
    ui.same_line();
    if lit_button(
        ui,
        &format!("{}##{name} on", if light.on { "on" } else { "off" }),
        light.on,
        2.2 * em,
        "",
    ) {
        cx.edit(cx.scene.change_light(index, |light| light.on ^= true));
    }
    let kinds = [
        (LightKind::Positional, "P", "Positional, like a bulb"),
        (LightKind::Directional, "D", "Directional, like the sun"),
    ];
    for (kind, letter, tooltip) in kinds {
        ui.same_line();
        let tint = (light.kind == kind).then_some(if light.on { ACCENT } else { DIM });
        if widgets::tinted_button(
            ui,
            &format!("{letter}##{name} {letter}"),
            tint,
            1.4 * em,
            tooltip,
        ) {
            cx.edit(cx.scene.change_light(index, |light| light.kind = kind));
        }
    }
}

/// Returns where it ends.
pub(super) fn show(cx: &mut Context, area: Area) -> f32 {
    let area = Area { bottom: area.bottom - (8.0 * cx.em).min(area.height() / 3.0), ..area };
    cx.corner_panel("Lights and display", [true, false], area, None, |cx| {
        let (ui, scene) = (cx.ui, cx.scene);
        ui.child_window("lights")
            .size([0.0, 8.0 * ui.frame_height() - ui.clone_style().item_spacing[1]])
            .build(|| {
                scene
                    .lighting()
                    .lights
                    .iter()
                    .enumerate()
                    .for_each(|(index, each)| light(cx, index, each));
            });
        ui.separator();
        sampling::presets(cx);
        let (display, width) = (&mut cx.view.display, share(ui, 4));
        widgets::label(ui, "Code segments", 2.0 * (width + ui.clone_style().item_spacing[0]));
        toggle(
            ui,
            "Show##Show code",
            &mut display.code_list,
            width,
            "The list of code segments (show/hide)",
        );
        ui.same_line();
        let reset = button(
            ui,
            "Reset##Reset code",
            width,
            "Empty the list, and unbind every object and light",
        );
        toggle(
            ui,
            "World##World axes",
            &mut display.world_axes,
            width,
            "The world's axes (w-axes)",
        );
        ui.same_line();
        toggle(
            ui,
            "Object##Object axes",
            &mut display.object_axes,
            width,
            "The current object's axes (o-axes)",
        );
        ui.same_line();
        toggle(ui, "Grid", &mut display.grid, width, "");
        ui.same_line();
        if button(ui, "Backup", width, "Write backup.ses now") {
            Command::Backup.run(cx);
        }
        if reset {
            cx.edit(scene.reset_segments());
        }
    })
}
