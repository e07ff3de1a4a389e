// Writes inner vertices without evaluating them. Its time is the least that any kernel can take.
#include "kernel.glsl"

void main() {
    Piece piece;
    if (!load_piece(piece)) return;
    uvec2 range = share(piece, inner_of(piece.plan).x * inner_of(piece.plan).y) + inner_layout(piece).x;
    for (uint index = range.x + lane(); index < range.y; index += LANES) vertices[index] = uvec4(index);
}
