// Inner vertices of bicubic cells, as the products U M G M' V' of the powers of u and v, the Bézier
// basis matrix, and a matrix of each homogeneous coordinate's control values.
#include "kernel.glsl"

const mat4 BEZIER = mat4(1, 0, 0, 0, -3, 3, 0, 0, 3, -6, 3, 0, -1, 3, -3, 1);

// The basis and its derivative. Powers of the distance to the nearer end keep their precision.
void basis(float t, out vec4 values, out vec4 slopes) {
    float s = min(t, 1.0 - t);
    values = BEZIER * vec4(1.0, s, s * s, s * s * s);
    slopes = BEZIER * vec4(0.0, 1.0, 2.0 * s, 3.0 * s * s);
    values = t > 0.5 ? values.wzyx : values;
    slopes = t > 0.5 ? -slopes.wzyx : slopes;
}

void main() {
    Piece piece;
    if (!load_piece(piece)) return;
    open_cell(piece.address);
    mat4 rows[4];
    [[unroll]] for (int j = 0; j < 4; j++) rows[j] = mat4(net[4 * j], net[4 * j + 1], net[4 * j + 2], net[4 * j + 3]);
    Walk walk = inner_walk(piece);
    uint index;
    vec2 at;
    if (next_vertex(walk, index, at)) do {
        vec2 uv = cell_to_patch(at);
        vec4 u, du, v, dv;
        basis(uv.x, u, du);
        basis(uv.y, v, dv);
        mat4 column = mat4(rows[0] * u, rows[1] * u, rows[2] * u, rows[3] * u);
        vec4 value = column * v, by_v = column * dv;
        vec4 by_u = mat4(rows[0] * du, rows[1] * du, rows[2] * du, rows[3] * du) * v;
        vec3 point = value.xyz / value.w;
        store(index, Vertex(corner + point, pack_normal(cross(by_u.xyz - point * by_u.w, by_v.xyz - point * by_v.w))));
    } while (next_vertex(walk, index, at));
}
