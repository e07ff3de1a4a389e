// Notes each vertex's Origin in place of its attributes, whichever kernel evaluated it.
#include "kernel.glsl"
#include "plain.glsl"

uint cell;
float density;

void note(uint index, vec2 at) {
    attributes[index] = Attributes(uvec2(cell, floatBitsToUint(density)), cell_to_patch(at));
}

// In u and v, roughly.
float area() {
    float doubled = 0.0;
    vec2 base = cell_to_patch(vec2(0.0)), top = cell_to_patch(vec2(0.0, 1.0));
    for (float a = 0.25; a <= 1.0; a += 0.25) {
        vec2 next_base = cell_to_patch(vec2(a, 0.0)), next_top = cell_to_patch(vec2(a, 1.0));
        doubled += determinant(mat2(next_top - base, top - next_base));
        base = next_base;
        top = next_top;
    }
    return max(0.5 * abs(doubled), 1e-12);
}

void main() {
    Piece piece;
    if (!load_piece(piece)) return;
    open_cell(piece.address);
    cell = piece.address;
    uvec4 counts = sides_of(piece.plan), firsts, strides;
    density = float(2u * inner_of(piece.plan).x * inner_of(piece.plan).y + sum(counts) - 2u) / area();
    Walk walk = inner_walk(piece);
    uint index;
    for (vec2 at; next_vertex(walk, index, at);) note(index, at);
    if (piece.index != 0u) return;

    rim_layout(piece.plan, piece.first_vertex, firsts, strides);
    for (uint side = 0u; CLASS == CLASS_PLAIN && side < 4u; side++) {
        for (uint i = lane(); i < counts[side]; i += LANES) note(firsts[side] + i * strides[side], on_side(side, float(i) / float(counts[side]), 0.0));
    }
    index = piece.first_vertex;
    for (uint at = cell + CELL_LINKS, end = at + 2u * words(cell + CELL_INFO).w; at < end; at += 2u) {
        uvec4 link = words(at);
        uint steps = segments_of(instances[piece.instance].first_edge + link.x, totals.scale);
        for (uint i = lane(); i < steps; i += LANES) note(index + i, on_side(field(link.z, LINK_SIDE, 2), side_positions[index + i], 0.0));
        index += steps;
    }
}
