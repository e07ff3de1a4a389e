// The work of one evaluating invocation: an equal share of one slot's vertices and triangles.
//
// A slot's vertices are its rim, counterclockwise from corner 0, where each edge holds its first
// vertex and not its last; then its inner grid of (na - 1) by (nb - 1), a fastest. In a regular
// slot, whose sides have just its own steps, rim and inside are one grid of (na + 1) by (nb + 1).

#include "common.glsl"

layout(local_size_x = GROUP_SIZE) in;

struct Piece {
    Plan plan;
    uint instance;
    uint address;
    uint first_vertex;
    uint first_triangle;
    uint index;
    uint count;
};

uint lane() {
    return gl_LocalInvocationIndex % LANES;
}

// False for the invocations past the last piece.
bool load_piece(out Piece piece) {
    uint index = invocation() / LANES;
    if (index >= totals.pieces[CLASS]) return false;
    uvec4 entry = pieces[piece_list(CLASS) + index], start = starts[entry.x];
    piece = Piece(load_plan(entry.x), entry.z, entry.w, start.x, start.y, entry.y, start.w);
    return true;
}

// This piece's first and end among `total` things. Neighbouring pieces agree on their common end.
uvec2 share(Piece piece, uint total) {
    uint run = uint(float(total) / float(piece.count) * 1.000001) + 1u;
    return min((piece.index + uvec2(0u, 1u)) * run, total);
}

// The index of the first inner vertex, and the step from one row to the next.
uvec2 inner_layout(Piece piece) {
    uint width = grid_of(piece.plan).x;
    uint skipped = flag(piece.plan.kind, KIND_REGULAR) ? width + 1u : sum(sides_of(piece.plan));
    return uvec2(piece.first_vertex + skipped, width);
}
