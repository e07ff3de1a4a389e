//! The lower right panel: the list of objects, and the cluster.

use imgui::{Key, ListClipper, WindowHoveredFlags};
use lucide_icons::Icon;

use super::commands::Command;
use super::theme::{ACCENT, GREEN, RED, TEXT};
use super::widgets::{self, Area, button, choice, share};
use super::{Context, landmarks, prompts};
use crate::scene::{ObjectId, Revision};

#[derive(Default)]
pub(super) struct ObjectList {
    filter: String,
    /// The indices that pass the filter, and what they were found for.
    matches: (Vec<usize>, Revision, String),
    /// The current object that the list has scrolled to.
    shown: Option<ObjectId>,
}

fn modes(cx: &mut Context) {
    let (ui, small) = (cx.ui, (1.8 * cx.em).round());
    let width = (share(ui, 4) * 4.0 - 2.0 * small) / 2.0;
    if button(
        ui,
        &format!("{}##delete", Icon::Minus.unicode()),
        small,
        "Delete the current object or cluster (Delete)",
    ) {
        Command::Delete.run(cx);
    }
    ui.same_line();
    let options = [
        ("Object##Object mode", "Changes reach the current object"),
        ("Cluster##Cluster mode", "Changes reach the whole cluster"),
    ];
    choice(ui, &options, Some(cx.view.cluster_mode.into()), width)
        .into_iter()
        .for_each(|index| cx.view.cluster_mode = index == 1);
    ui.same_line();
    if button(
        ui,
        &format!("{}##copy", Icon::Plus.unicode()),
        small,
        "Copy the current object or cluster (Insert)",
    ) {
        Command::Copy.run(cx);
    }
}

fn entry(cx: &mut Context, index: usize) {
    let (ui, (id, object)) = (cx.ui, &cx.scene.objects()[index]);
    let width = ui.calc_text_size(cx.scene.objects().len().max(10).to_string())[0] + cx.em;
    if widgets::row(
        ui,
        &format!("number {index}"),
        &index.to_string(),
        None,
        if object.clustered { RED } else { TEXT },
        width,
    ) {
        cx.edit(cx.scene.change_one(Some(*id), |object| object.clustered ^= true));
    }
    widgets::tip(
        ui,
        if object.clustered { "Take it out of the cluster" } else { "Put it in the cluster" },
    );
    ui.same_line();
    let current = cx.view.current == Some(*id);
    let highlight = match () {
        () if current => {
            Some(if cx.state.located && cx.view.light.is_none() { RED } else { ACCENT })
        }
        () => (cx.view.cluster_mode && object.clustered).then_some(GREEN),
    };
    if widgets::row(ui, &format!("object {index}"), &object.name, highlight, TEXT, 0.0) {
        cx.state.located = current && cx.view.light.is_none() && !cx.state.located;
        (cx.view.current, cx.view.light) = (Some(*id), None);
    }
}

/// Letters, digits, `-`, `_` and Backspace, as in GLRex.
fn rename(cx: &mut Context) {
    let (ui, io) = (cx.ui, cx.ui.io());
    cx.state.hint =
        "Type: rename    Click a name again: locate it    Click a number: in or out of the cluster";
    let letters = io
        .input_queue_characters()
        .filter(|&letter| letter.is_alphanumeric() || matches!(letter, '-' | '_'))
        .map(Some);
    let keys: Vec<Option<char>> =
        ui.is_key_pressed(Key::Backspace).then_some(None).into_iter().chain(letters).collect();
    if !keys.is_empty() && !io.key_ctrl {
        cx.edit(cx.scene.rename(&keys));
    }
}

impl ObjectList {
    fn list(&mut self, cx: &mut Context) {
        let (ui, scene, filter) = (cx.ui, cx.scene, self.filter.to_lowercase());
        if !filter.is_empty() && (self.matches.1, &self.matches.2) != (scene.revision(), &filter) {
            let passes =
                |&index: &usize| scene.objects()[index].1.name.to_lowercase().contains(&filter);
            self.matches = (
                (0..scene.objects().len()).filter(passes).collect(),
                scene.revision(),
                filter.clone(),
            );
        }
        let matches = (!filter.is_empty()).then_some(&self.matches.0);
        if std::mem::replace(&mut self.shown, cx.view.current) != self.shown {
            let index = self.shown.and_then(|id| scene.index_of(id));
            let line = index.and_then(|index| {
                matches.map_or(Some(index), |matches| matches.binary_search(&index).ok())
            });
            let top = line.map_or(ui.scroll_y(), |line| line as f32 * ui.frame_height());
            ui.set_scroll_y(
                ui.scroll_y().max(top + ui.frame_height() - ui.window_size()[1]).min(top),
            );
        }
        if !prompts::is_modal(cx) {
            widgets::page_keys(ui);
        }
        let count = matches.map_or(scene.objects().len(), Vec::len);
        for line in ListClipper::new(count as i32).items_height(ui.frame_height()).begin(ui).iter()
        {
            entry(cx, matches.map_or(line as usize, |matches| matches[line as usize]));
        }
    }

    pub fn show(&mut self, cx: &mut Context, area: Area) {
        let (ui, count) = (cx.ui, cx.scene.objects().len());
        let height = (count.clamp(5, 24) as f32 + 4.3) * ui.frame_height();
        cx.corner_panel(
            &format!("Objects ({count})###objects"),
            [true, true],
            area,
            Some(height),
            |cx| {
                modes(cx);
                ui.set_next_item_width(-f32::MIN_POSITIVE);
                ui.input_text("##filter", &mut self.filter).hint("Filter by name").build();
                landmarks::note(ui, "filter");
                let typing = ui.io().want_text_input || prompts::is_modal(cx);
                if ui.is_window_hovered_with_flags(WindowHoveredFlags::CHILD_WINDOWS) && !typing {
                    rename(cx);
                }
                ui.child_window("list")
                    .size([0.0, ui.content_region_avail()[1].max(1.0)])
                    .build(|| self.list(cx));
            },
        );
    }
}
