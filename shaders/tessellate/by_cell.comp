// The row kernel for a cell that is not plain: its rim and its inside, from one load.
#include "linked_rim.glsl"

void main() {
    Piece piece;
    if (!load_piece(piece)) return;
    make_rim(piece);
    choose_corner(vec2(0.0));
    row_level = -1.0;
    Walk walk = inner_walk(piece);
    uint index;
    vec2 at;
    if (next_vertex(walk, index, at)) do {
        at = cell_to_patch(at);
        dress_and_store(index, patch_at(at), at);
    } while (next_vertex(walk, index, at));
}
