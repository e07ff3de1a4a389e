//! The menu bar, with the tools at its right.

use super::commands::Command::{self, Dialog};
use super::file_dialog::Purpose;
use super::gizmo::Tool;
use super::{Action, Context, landmarks, widgets};
use crate::formats::EXAMPLES;
use crate::nurbs::Quadric;
use crate::scene::{DisplayMode, Primitive, Up};

fn item(cx: &Context, label: &str, shortcut: &str, checked: bool, enabled: bool) -> bool {
    let chosen =
        cx.ui.menu_item_config(label).shortcut(shortcut).selected(checked).enabled(enabled).build();
    landmarks::note(cx.ui, label);
    chosen
}

fn check(cx: &Context, label: &str, on: bool) -> bool {
    on ^ item(cx, label, "", on, true)
}

/// Groups of commands, with lines between them.
pub(super) fn commands(cx: &mut Context, groups: &[&[Command]]) {
    for (index, group) in groups.iter().enumerate() {
        if index > 0 {
            cx.ui.separator();
        }
        for command in *group {
            if item(
                cx,
                command.label(),
                command.shortcut(),
                command.is_checked(cx),
                command.is_enabled(cx),
            ) {
                command.run(cx);
            }
        }
    }
}

fn menu(cx: &mut Context, label: &str, contents: impl FnOnce(&mut Context)) {
    let open = cx.ui.begin_menu(label);
    if open.is_some() {
        contents(cx);
    }
    drop(open);
    landmarks::note(cx.ui, label);
}

fn file(cx: &mut Context) {
    commands(cx, &[&[Command::New, Dialog(Purpose::LoadSession), Dialog(Purpose::Import)]]);
    menu(cx, "Examples", |cx| {
        for example in EXAMPLES {
            if item(cx, example.title, "", false, true) {
                cx.request(Action::Open(example.path()));
            }
        }
    });
    let exports = [
        Purpose::SaveRib,
        Purpose::SaveC,
        Purpose::SaveObj,
        Purpose::SaveMesh,
        Purpose::SaveShownMesh,
        Purpose::SavePicture,
    ]
    .map(Dialog);
    commands(
        cx,
        &[
            &[],
            &[Command::Save, Dialog(Purpose::SaveSession)],
            &exports,
            &[Dialog(Purpose::LoadCode), Dialog(Purpose::Home)],
            &[Command::Quit],
        ],
    );
}

fn view(cx: &mut Context) {
    commands(cx, &[&[Command::FrameAll, Command::FaceOrigin], &[]]);
    for (mode, label) in
        DisplayMode::ALL.into_iter().zip(["Solid", "Wire", "Patch outlines", "Points"])
    {
        if item(cx, label, "", cx.view.display.mode == mode, true) {
            cx.view.display.mode = mode;
        }
    }
    cx.view.display.edges = check(cx, "Edges", cx.view.display.edges);
    cx.view.display.flat = check(cx, "Flat shading", cx.view.display.flat);
    cx.ui.separator();
    cx.view.camera.orthographic = check(cx, "Orthographic", cx.view.camera.orthographic);
    cx.view.camera.up =
        if check(cx, "Z is up", cx.view.camera.up == Up::Z) { Up::Z } else { Up::Y };
    cx.state.panels_hidden = !check(cx, "Panels", !cx.state.panels_hidden);
    if check(cx, "Vsync", cx.model.vsync) != cx.model.vsync {
        cx.request(Action::SetVsync(!cx.model.vsync));
    }
}

fn tools(cx: &mut Context) {
    let (ui, width) = (cx.ui, 2.2 * cx.em);
    let needed = Tool::ALL.len() as f32 * (width + ui.clone_style().item_spacing[0]);
    ui.same_line_with_pos(((ui.window_size()[0] - needed) / 2.0).max(ui.cursor_pos()[0]));
    let _flat = ui.push_style_color(imgui::StyleColor::Button, [0.0; 4]);
    for tool in Tool::ALL {
        let (command, label) =
            (Command::Tool(tool), format!("{}##{}", tool.icon().unicode(), tool.label()));
        if widgets::lit_button(
            ui,
            &label,
            cx.state.tool == tool,
            width,
            &format!("{} ({})", tool.label(), command.shortcut()),
        ) {
            command.run(cx);
        }
    }
}

/// Returns its height.
pub(super) fn show(cx: &mut Context) -> f32 {
    let (ui, em) = (cx.ui, cx.em);
    let Some(_bar) = ui.begin_main_menu_bar() else { return 0.0 };
    let spacing =
        ui.push_style_var(imgui::StyleVar::ItemSpacing([0.8 * em, 0.5 * em].map(f32::round)));
    menu(cx, "File", file);
    menu(cx, "Edit", |cx| {
        commands(
            cx,
            &[
                &[Command::Undo, Command::Redo],
                &[Command::Copy, Command::Delete],
                &[true, false].map(Command::ClusterAll),
            ],
        )
    });
    let quadrics = [
        Quadric::Torus { major: 1.0, minor: 0.3 },
        Quadric::Cylinder { base: 1.0, top: 0.5, height: 2.0 },
        Quadric::Disk { inner: 0.0, outer: 1.0 },
        Quadric::PartialDisk { inner: 0.5, outer: 1.0, start: 0.0, sweep: 270.0 },
    ];
    let drawn = [Command::Revolution, Command::Extrusion, Command::Separates, Command::Curve];
    menu(cx, "Create", |cx| {
        commands(
            cx,
            &[&Primitive::ALL.map(Command::Primitive), &drawn, &quadrics.map(Command::Quadric)],
        )
    });
    let clipboard = [
        Command::CopyMaterial,
        Command::PasteMaterial,
        Command::CopySilhouette,
        Command::PasteSilhouette,
    ];
    menu(cx, "Misc", |cx| {
        commands(
            cx,
            &[&[Command::ShowLights, Command::DeleteAll, Command::ViewCluster], &clipboard],
        )
    });
    menu(cx, "View", view);
    menu(cx, "Help", |cx| {
        cx.state.notices.help = check(cx, "Controls", cx.state.notices.help);
        item(cx, concat!("vkrex ", env!("CARGO_PKG_VERSION")), "", false, false);
    });
    drop(spacing);
    tools(cx);
    ui.window_size()[1]
}
