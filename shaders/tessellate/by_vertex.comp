// Inner vertices, with neighbouring invocations on neighbouring vertices. Their writes coalesce,
// which suits a GPU.

#include "piece.glsl"
#include "surface.glsl"

void main() {
    Piece piece;
    if (!load_piece(piece)) return;
    uvec2 steps = steps_of(piece.plan), inner = steps - 1u;
    uvec2 range = share(piece, inner.x * inner.y);
    if (range.x + lane() >= range.y) return;
    uint first = piece.first_vertex + sum(sides_of(piece.plan));
    open_patch(piece.address);
    for (uint i = range.x + lane(); i < range.y; i += LANES) {
        vec2 uv = vec2(i % inner.x + 1u, i / inner.x + 1u) / vec2(steps);
        start_row(uv.y);
        store(first + i, surface_at(uv.x));
    }
}
