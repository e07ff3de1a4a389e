// Inner vertices of any cell, each evaluated on its own. With neighbouring invocations on
// neighbouring vertices their writes coalesce, which suits a GPU.
#include "kernel.glsl"

void main() {
    Piece piece;
    if (!load_piece(piece)) return;
    open_cell(piece.address);
    Walk walk = inner_walk(piece);
    uint index;
    vec2 at;
    if (next_vertex(walk, index, at)) do {
        vec2 uv = cell_to_patch(at);
        dress_and_store(index, patch_at(uv), uv);
    } while (next_vertex(walk, index, at));
}
