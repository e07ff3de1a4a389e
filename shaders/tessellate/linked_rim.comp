// The rim vertices of a cell that is not plain, link by link. It also notes where each lies on its
// side, for linked_connect.comp.

#include "piece.glsl"
#include "cell.glsl"

vec2 on_side(uint side, float along, float inset) {
    vec2 at = (side & 1u) == 0u ? vec2(along, inset) : vec2(1.0 - inset, along);
    return side < 2u ? at : 1.0 - at;
}

void main() {
    Piece piece;
    if (!load_piece(piece)) return;
    uvec2 range = share(piece, piece.plan.sides.x);
    uint first_edge = instances[piece.instance].first_edge;
    float scale = totals.scale;
    open_cell(piece.address);

    // The current link has the vertices from `begin` to `end`.
    uint address = piece.address + CELL_LINKS - 2u, begin = 0u, end = 0u;
    for (uint index = range.x + lane(); index < range.y; index += LANES) {
        while (index >= end) {
            address += 2u;
            begin = end;
            end += segments_of(first_edge + words(address).x, scale);
        }
        uvec4 link = words(address);
        vec4 run = floats(address + 1u);
        uint i = index - begin, steps = end - begin, fields = link.z, side = field(fields, LINK_SIDE, 2);

        float along = along_link(fields, i, steps);
        uint spline_order = field(fields, LINK_SPLINE_ORDER, 6);
        if (spline_order != 0u) along = curve_at(piece.address + link.w, 1u, spline_order, along).x;
        along = mix(run.x, run.y, along);
        vec2 nudged = on_side(side, along == 0.0 ? nudge(fields, LINK_LEAD) : along, nudge(fields, LINK_INSET));
        vec2 uv = cell_to_patch(nudged);
        Vertex vertex = patch_at(uv, true);

        uint curve = piece.address + link.y, stride = stride_of(fields), order = field(fields, LINK_ORDER, 6);
        uint step = flag(fields, LINK_REVERSED) ? steps - i : i;
        vec4 last = floats(curve + (order - 1u) * stride);
        vertex.position = cubic_edge_at(floats(curve), floats(curve + stride), floats(curve + 2u * stride), last, step, steps);
        precise float t = float(step) / float(steps);
        if (order != 4u && i != 0u) vertex.position = curve_at(curve, stride, order, t);

        side_positions[piece.first_vertex + index] = flag(fields, LINK_COLLAPSED) ? float(i) / float(steps) : along;
        if (CLASS == CLASS_DRESSED) uv = cell_to_patch(on_side(side, along, 0.0));
        dress_and_store(piece.first_vertex + index, vertex, uv);
    }
}
