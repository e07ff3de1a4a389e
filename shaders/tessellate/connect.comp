// A patch's triangles: two for each cell of the inner grid, and a strip that stitches each side to
// the row of inner vertices that faces it. A side has at least as many segments as the patch has
// steps, so every triangle fits in a box of one step by one step, as measure.comp assumes.
//
// A patch with one step in u or v has no inner grid. The inner vertices of one long side then
// stand in for it, and the other three sides are stitched to them.

#include "piece.glsl"

// The side's vertex that is nearest to the middle of segment j of the facing row. The bias settles
// the ties that equal counts give.
uint apex(uint j, uint row_length, uint steps, float unwarp) {
    precise float middle = (float(j) + 1.5) / float(row_length + 1u);
    precise float nearest = warped(middle, unwarp) * float(steps) + 0.499;
    return min(uint(nearest), steps);
}

void connect_cells(Piece piece, uint first_inner, uvec2 inner, uint first_triangle) {
    uvec2 cells = max(inner, 1u) - 1u;
    uvec2 range = share(piece, cells.x * cells.y);
    uint i = range.x + lane(), y = i / max(cells.x, 1u);
    for (uint row_end = (y + 1u) * cells.x; i < range.y; i += LANES) {
        if (LANES > 1u) {
            y = i / cells.x;
        } else if (i == row_end) {
            y++;
            row_end += cells.x;
        }
        uint low = first_inner + i + y, high = low + inner.x;
        triangles[first_triangle + 2u * i] = uvec3(low, low + 1u, high);
        triangles[first_triangle + 2u * i + 1u] = uvec3(low + 1u, high + 1u, high);
    }
}

// For a patch with no inner grid: the side whose vertices stand in for it.
uint spine_of(uvec2 steps, uvec4 counts, uvec4 sides) {
    uvec4 collapsed = bitfieldExtract(sides, SIDE_COLLAPSED, 1);
    if (steps.x > 1u) return 2u * collapsed.x;
    if (steps.y > 1u) return 1u + 2u * collapsed.y;
    return counts.y > 1u ? 1u : counts.z > 1u ? 2u : counts.w > 1u ? 3u : 0u;
}

void main() {
    Piece piece;
    if (!load_piece(piece)) return;
    uvec2 steps = steps_of(piece.plan), inner = steps - 1u;
    uvec4 counts = sides_of(piece.plan);
    uvec4 starts = piece.first_vertex + uvec4(0u, counts.x, counts.x + counts.y, sum(counts) - counts.w);
    uint first_inner = starts.w + counts.w;
    vec4 unwarps = 1.0 / floats(piece.address + PATCH_WARPS);

    // For each side, the row that faces it: its length, first vertex and stride.
    uvec4 lengths = inner.xyxy;
    uvec4 firsts = first_inner + uvec4(0u, inner.x - 1u, inner.x * inner.y - 1u, inner.x * (inner.y - 1u));
    uvec4 strides = uvec4(1u, inner.x, -1, -inner.x);
    if (inner.x * inner.y == 0u) {
        uint spine = spine_of(steps, counts, words(piece.address + PATCH_SIDES));
        uvec4 after = (uvec4(0u, 1u, 2u, 3u) - spine) & 3u;
        uvec4 own = uvec4(equal(after, uvec4(0u)));
        uint start = sum(own * starts), between = sum(own * counts) - 1u;
        bvec4 before = equal(after, uvec4(3u));
        // With no vertex between its corners, its first corner takes two sides.
        lengths = mix(1u - own, uvec4(max(between, 1u)), equal(after, uvec4(2u)));
        lengths = mix(lengths, uvec4(min(between, 1u)), before);
        firsts = mix(uvec4(start + between), uvec4(start + 1u), before);
        strides = uvec4(-1);
    }

    uint next = piece.plan.first_triangle;
    [[dont_unroll]] for (int turn = 0; turn < 4; turn++) {
        uint length = lengths.x, segments = counts.x;
        uvec2 range = share(piece, length);
        for (uint j = range.x + lane(); j < range.y; j += LANES) {
            bool last = j + 1u == length;
            uint from = j == 0u ? 0u : apex(j - 1u, length, segments, unwarps.x);
            uint to = last ? segments : apex(j, length, segments, unwarps.x);
            uint facing = firsts.x + j * strides.x;
            for (uint k = from; k < to; k++) {
                uint ahead = k + 1u == segments ? starts.y : starts.x + k + 1u;
                triangles[next + j + k] = uvec3(starts.x + k, ahead, facing);
            }
            uint tip = to == segments ? starts.y : starts.x + to;
            if (!last) triangles[next + j + to] = uvec3(tip, facing + strides.x, facing);
        }
        if (length > 0u) next += segments + length - 1u;
        counts = counts.yzwx;
        starts = starts.yzwx;
        lengths = lengths.yzwx;
        firsts = firsts.yzwx;
        strides = strides.yzwx;
        unwarps = unwarps.yzwx;
    }
    connect_cells(piece, first_inner, inner, next);
}
