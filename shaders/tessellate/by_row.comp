// The vertices of plain cells, one invocation a piece. Control points are loaded once, for the rim
// too, and reduced once a row, which suits a CPU.

#include "plain_rim.glsl"

void main() {
    Piece piece;
    if (!load_piece(piece)) return;
    make_rim(piece);
    uvec2 inner = inner_of(piece.plan), place = inner_layout(piece);
    uvec2 range = share(piece, inner.x * inner.y);
    if (range.x == range.y) return;
    vec2 spacing = 1.0 / vec2(steps_of(piece.plan));
    uint y = range.x / inner.x, done = y * inner.x;
    do {
        start_row(float(y + 1u) * spacing.y);
        uint first = place.x + y++ * place.y, x = max(range.x, done) - done, end = min(inner.x, range.y - done);
        do store(first + x, surface_at(float(x + 1u) * spacing.x)); while (++x < end);
    } while ((done += inner.x) < range.y);
}
