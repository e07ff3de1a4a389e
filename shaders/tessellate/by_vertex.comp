// Inner vertices of any cell, with neighbouring invocations on neighbouring vertices. Their writes
// coalesce, which suits a GPU.

#include "piece.glsl"
#include "cell.glsl"

void main() {
    Piece piece;
    if (!load_piece(piece)) return;
    uvec2 inner = inner_of(piece.plan), place = inner_layout(piece);
    uvec2 range = share(piece, inner.x * inner.y);
    if (range.x + lane() >= range.y) return;
    vec2 spacing = 1.0 / vec2(steps_of(piece.plan));
    open_cell(piece.address);
    for (uint i = range.x + lane(); i < range.y; i += LANES) {
        // A piece has too few vertices for the half to be lost in rounding.
        uint first_row = range.x / inner.x, offset = i - first_row * inner.x;
        uint down = uint((float(offset) + 0.5) / float(inner.x));
        uvec2 at = uvec2(offset - down * inner.x, first_row + down);
        vec2 uv = cell_to_patch(vec2(at + 1u) * spacing);
        dress_and_store(place.x + at.y * place.y + at.x, patch_at(uv, false), uv);
    }
}
