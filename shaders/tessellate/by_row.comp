// Inner vertices, one invocation a piece. Control points are loaded once and reduced once a row,
// which suits a CPU.

#include "piece.glsl"
#include "surface.glsl"

void main() {
    Piece piece;
    if (!load_piece(piece)) return;
    uvec2 steps = steps_of(piece.plan), inner = steps - 1u;
    uvec2 range = share(piece, inner.x * inner.y);
    if (range.x == range.y) return;
    uint first = piece.first_vertex + sum(sides_of(piece.plan));
    vec2 spacing = 1.0 / vec2(steps);
    open_patch(piece.address);
    for (uint i = range.x, y = range.x / inner.x; i < range.y; y++) {
        start_row(float(y + 1u) * spacing.y);
        uint row_first = y * inner.x, end = min(row_first + inner.x, range.y);
        for (; i < end; i++) store(first + i, surface_at(float(i - row_first + 1u) * spacing.x));
    }
}
