// The vertices on a plain cell's four sides. Positions are the edges'; normals are the cell's own,
// so creases stay sharp.

#include "piece.glsl"
#include "surface.glsl"
#include "edge.glsl"
#include "plain.glsl"

// Opens the patch, and leaves it open.
void make_rim(Piece piece) {
    uvec4 counts = sides_of(piece.plan), firsts, strides;
    rim_layout(piece.plan, piece.first_vertex, firsts, strides);
    uvec4 fields = words(piece.address + PLAIN_FIELDS);
    vec4 second = floats(piece.address + PLAIN_WEIGHTS), third = floats(piece.address + PLAIN_WEIGHTS + 1u);
    vec4 fourth = floats(piece.address + PLAIN_WEIGHTS + 2u);
    open_patch(piece.address + PLAIN_POINTS);
    int turn = 0;
    [[dont_unroll]] do {
        uint steps = counts.x;
        bool reversed = flag(fields.x, LINK_REVERSED);
        vec4 a = vec4((reversed ? stored[3] : stored[0]).xyz, 1.0), b = vec4((reversed ? stored[2] : stored[1]).xyz, second.x);
        vec4 c = vec4((reversed ? stored[1] : stored[2]).xyz, third.x), d = vec4((reversed ? stored[0] : stored[3]).xyz, fourth.x);
        start_row(nudge(fields.x, LINK_INSET));
        float lead = nudge(fields.x, LINK_LEAD);
        uvec2 range = share(piece, steps);
        uint i = range.x + lane();
        if (i < range.y) do {
            float along = along_link(fields.x, i, steps);
            uint normal = surface_at(along == 0.0 ? lead : along).normal;
            vec3 position = cubic_edge_at(a, b, c, d, reversed ? steps - i : i, steps);
            store(firsts.x + i * strides.x, Vertex(position, normal));
        } while ((i += LANES) < range.y);
        counts = counts.yzwx;
        firsts = firsts.yzwx;
        strides = strides.yzwx;
        second = second.yzwx;
        third = third.yzwx;
        fourth = fourth.yzwx;
        fields = fields.yzwx;
        turn_patch();
    } while (++turn < 4);
}
