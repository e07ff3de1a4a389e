// The vertices on a plain cell's four sides. Positions are the edges'; normals are the cell's own,
// so creases stay sharp.

#include "piece.glsl"
#include "surface.glsl"
#include "edge.glsl"
#include "plain.glsl"

void main() {
    Piece piece;
    if (!load_piece(piece)) return;
    uvec4 counts = sides_of(piece.plan), firsts, strides;
    rim_layout(piece.plan, piece.first_vertex, firsts, strides);
    uvec4 curves = words(piece.address + PLAIN_CURVES) + piece.address, fields = words(piece.address + PLAIN_FIELDS);
    open_patch(piece.address + PLAIN_POINTS);
    [[dont_unroll]] for (int turn = 0; turn < 4; turn++) {
        uint steps = counts.x, stride = stride_of(fields.x);
        vec4 a = floats(curves.x), b = floats(curves.x + stride);
        vec4 c = floats(curves.x + 2u * stride), d = floats(curves.x + 3u * stride);
        start_row(nudge(fields.x, LINK_INSET));
        float lead = nudge(fields.x, LINK_LEAD);
        uvec2 range = share(piece, steps);
        for (uint i = range.x + lane(); i < range.y; i += LANES) {
            float along = along_link(fields.x, i, steps);
            uint normal = surface_at(along == 0.0 ? lead : along).normal;
            vec3 position = cubic_edge_at(a, b, c, d, flag(fields.x, LINK_REVERSED) ? steps - i : i, steps);
            store(firsts.x + i * strides.x, Vertex(position, normal));
        }
        counts = counts.yzwx;
        firsts = firsts.yzwx;
        strides = strides.yzwx;
        curves = curves.yzwx;
        fields = fields.yzwx;
        turn_patch();
    }
}
