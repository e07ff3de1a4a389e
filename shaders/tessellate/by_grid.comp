// The row kernel for a regular cell with sound normals on all its sides. It makes the rim and the
// triangles too, so that the piece and its control points are loaded only once.
#include "piece.glsl"
#include "surface.glsl"
#include "edge.glsl"
#include "connect.glsl"

uvec4 fields;
vec4 weights[3];

// A vertex of the current row that is on a side, `i` steps along that.
Vertex on_edge(const int side, uint i, uint steps, float u) {
    const int first = ivec4(0, 3, 15, 12)[side], stride = ivec4(1, 4, -1, -4)[side];
    bool reversed = flag(fields[side], LINK_REVERSED);
    vec4 edge[4];
    [[unroll]] for (int k = 0; k < 4; k++) {
        edge[k] = vec4((reversed ? stored[first + (3 - k) * stride] : stored[first + k * stride]).xyz, k == 0 ? 1.0 : weights[max(k - 1, 0)][side]);
    }
    return Vertex(cubic_edge_at(edge[0], edge[1], edge[2], edge[3], reversed ? steps - i : i, steps), surface_at(u).normal);
}

void main() {
    Piece piece;
    if (!load_piece(piece)) return;
    connect_grid(piece);
    uvec2 steps = steps_of(piece.plan), rows = share(piece, steps.y - 1u) + 1u;
    vec2 spacing = 1.0 / vec2(steps);
    uint width = steps.x + 1u, top = piece.first_vertex + steps.y * width;
    fields = words(piece.address + PLAIN_FIELDS);
    [[unroll]] for (uint i = 0u; i < 3u; i++) weights[i] = RATIONAL ? floats(piece.address + PLAIN_WEIGHTS + i) : vec4(1.0);
    open_patch(piece.address + PLAIN_POINTS);
    uint y = rows.x;
    if (y < rows.y) do {
        uint first = piece.first_vertex + y * width, x = 1u;
        start_row(float(y) * spacing.y);
        store(first, on_edge(3, steps.y - y, steps.y, 0.0));
        if (x < steps.x) do store(first + x, surface_at(float(x) * spacing.x)); while (++x < steps.x);
        store(first + steps.x, on_edge(1, y, steps.y, 1.0));
    } while (++y < rows.y);
    uvec2 columns = share(piece, width);
    if (columns.x == columns.y) return;
    start_row(0.0);
    uint x = columns.x;
    do store(piece.first_vertex + x, on_edge(0, x, steps.x, float(x) * spacing.x)); while (++x < columns.y);
    start_row(1.0);
    x = columns.x;
    do store(top + x, on_edge(2, steps.x - x, steps.x, float(x) * spacing.x)); while (++x < columns.y);
}
