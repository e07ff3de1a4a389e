// The work of one evaluating invocation.
//
// A patch's vertices are its rim, counterclockwise from corner 0, where each side holds its first
// corner and not its last; then its inner grid of (nu - 1) by (nv - 1), u fastest.

#include "common.glsl"

layout(local_size_x = GROUP_SIZE) in;

uint lane() {
    return gl_LocalInvocationIndex % LANES;
}

// False for the invocations past the last piece.
bool load_piece(out Piece piece) {
    uvec2 counts = totals.pieces;
    uint index = invocation() / LANES + (GENERAL ? counts.x : 0u);
    if (index >= counts.x + (GENERAL ? counts.y : 0u)) return false;
    uvec4 plan = pieces[2u * index], rest = pieces[2u * index + 1u];
    piece = Piece(Plan(plan.x, plan.yz, plan.w), rest.x, rest.y, rest.z, rest.w);
    return true;
}

// This piece's first and end among `total` things. Neighbouring pieces agree on their common end.
uvec2 share(Piece piece, uint total) {
    uint run = uint(float(total) / float(piece.count)) + 2u;
    return min((piece.index + uvec2(0u, 1u)) * run, total);
}

// The parameter that `warp` takes t to.
float warped(float t, float warp) {
    precise float moved = t * warp / (1.0 - t + t * warp);
    return warp == 1.0 ? t : moved;
}

uint field(uint side, int position, int bits) {
    return bitfieldExtract(side, position, bits);
}
