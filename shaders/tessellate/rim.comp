// The vertices on a patch's four sides. Each position comes from the edge's one set of control
// points, in the edge's direction, through `precise` arithmetic: every patch on that edge gets
// the same bits. The normal is the patch's own, so creases stay sharp.

#include "piece.glsl"
#include "surface.glsl"

vec3 cubic_edge_at(vec4 a, vec4 b, vec4 c, vec4 d, uint step, uint steps) {
    precise float t = float(step) / float(steps), s = 1.0 - t;
    precise vec4 share = vec4(s * s * s * a.w, 3.0 * s * s * t * b.w, 3.0 * s * t * t * c.w, t * t * t * d.w);
    precise vec3 offset = share.y * (b.xyz - a.xyz) + share.z * (c.xyz - a.xyz) + share.w * (d.xyz - a.xyz);
    precise vec3 point = a.xyz + offset * (1.0 / (share.x + share.y + share.z + share.w));
    return point;
}

vec3 general_edge_at(int first, int stride, int order, uint step, uint steps) {
    precise float t = float(step) / float(steps), term = 1.0;
    precise vec4 value = vec4(0.0);
    vec3 start = floats(uint(first)).xyz;
    for (int i = 0; i < order; i++) {
        vec4 control = floats(uint(first + i * stride));
        value = value * (1.0 - t) + term * control.w * vec4(control.xyz - start, 1.0);
        term = term * t * float(order - 1 - i) / float(i + 1);
    }
    precise vec3 point = start + value.xyz / value.w;
    return point;
}

float nudge(uint side, int position) {
    uint code = field(side, position, 3);
    return code == 0u ? 0.0 : NUDGE_UNIT * float(1u << 2u * code);
}

void main() {
    Piece piece;
    if (!load_piece(piece)) return;
    uvec4 counts = sides_of(piece.plan);
    uvec4 curves = words(piece.address + PATCH_CURVES), sides = words(piece.address + PATCH_SIDES);
    vec4 warps = floats(piece.address + PATCH_WARPS);
    uint first = piece.first_vertex;
    open_patch(piece.address);
    [[dont_unroll]] for (int turn = 0; turn < 4; turn++) {
        uint steps = counts.x;
        int curve = int(piece.address + curves.x), stride = bitfieldExtract(int(sides.x), SIDE_STRIDE, 8);
        int order = int(field(sides.x, SIDE_EDGE_ORDER, 8));
        bool reversed = field(sides.x, SIDE_REVERSED, 1) != 0u;
        vec4 a = floats(uint(curve)), b = floats(uint(curve + stride));
        vec4 c = floats(uint(curve + 2 * stride)), d = floats(uint(curve + 3 * stride));

        // Where a derivative vanishes on the side, the normal is its limit from inside.
        start_row(nudge(sides.x, SIDE_INSET));
        float lead = nudge(sides.x, SIDE_LEAD);
        uvec2 range = share(piece, steps);
        for (uint i = range.x + lane(); i < range.y; i += LANES) {
            // Each vertex at a cone's tip serves the triangle that follows it.
            float along = (float(i) + 0.5 * float(field(sides.x, SIDE_COLLAPSED, 1))) / float(steps);
            Vertex vertex = surface_at(along == 0.0 ? lead : warped(along, warps.x));
            uint step = reversed ? steps - i : i;
            vertex.position = cubic_edge_at(a, b, c, d, step, steps);
            if (GENERAL && order != 4) vertex.position = general_edge_at(curve, stride, order, step, steps);
            if (i == 0u) vertex.position = corner;
            store(first + i, vertex);
        }

        first += steps;
        counts = counts.yzwx;
        curves = curves.yzwx;
        sides = sides.yzwx;
        warps = warps.yzwx;
        turn_patch();
    }
}
