// A cell's triangles: two for each square of its grid, and a strip that stitches each side to the
// row of inner vertices that faces it. A side's segments are no longer than the cell's steps, so
// every triangle fits in a box of one step by one step, as measure.comp assumes.
//
// A cell with one step in a or b has no inner grid. The inner vertices of one long side, its spine,
// then stand in for it, and the other three sides are stitched to them.

// The grid's triangles come first. Returns the index of the triangle after them.
uint connect_grid(Piece piece) {
    if (piece.first_triangle == IN_RUN) return IN_RUN;
    uint width = grid_of(piece.plan).x, squares = grid_triangles(piece.plan) / 2u;
    uint first = flag(piece.plan.kind, KIND_REGULAR) ? piece.first_vertex : inner_layout(piece).x;
    if (is_patterned(piece.plan, piece.count)) {
        uvec2 rows = share(piece, grid_of(piece.plan).y - 1u);
        if (lane() == 0u && rows.x < rows.y) {
            uint count = 6u * (rows.y - rows.x) * (width - 1u), pattern = 3u * (width - 2u) * PATTERN_TRIANGLES;
            draws[job.instances + atomicAdd(totals.draws, 1u)] = Draw(count, 1u, pattern, int(first + rows.x * width), piece.instance);
        }
        return piece.first_triangle;
    }
    uvec2 range = share(piece, squares);
    uint across = max(width, 2u) - 1u, i = range.x + lane(), y = i / across;
    uint row_end = (y + 1u) * across;
    if (i < range.y) do {
        if (LANES > 1u) {
            y = i / across;
        } else if (i == row_end) {
            y++;
            row_end += across;
        }
        uint low = first + i + y, high = low + width;
        triangles[piece.first_triangle + 2u * i] = uvec3(low, low + 1u, high + 1u);
        triangles[piece.first_triangle + 2u * i + 1u] = uvec3(low, high + 1u, high);
    } while ((i += LANES) < range.y);
    return piece.first_triangle + 2u * squares;
}

// For each side, the row that faces it: its length, which is 0 for a side with no strip, its first
// vertex, and the step to its next. Returns whether that row is a spine.
bool facing_rows(Piece piece, uvec4 counts, uvec4 corners, out uvec4 lengths, out uvec4 firsts, out uvec4 strides) {
    uvec2 inner = inner_of(piece.plan);
    lengths = inner.xyxy;
    firsts = inner_layout(piece).x + uvec4(0u, inner.x - 1u, inner.x * inner.y - 1u, inner.x * (inner.y - 1u));
    strides = uvec4(1u, inner.x, -1, -inner.x);
    if (inner.x * inner.y > 0u) return false;

    // A point makes a poor spine.
    bvec4 sound = equal(uvec4(piece.plan.kind) >> KIND_COLLAPSED + ivec4(0, 1, 2, 3) & 1u, uvec4(0u));
    uint spine = counts.x > 1u ? 0u : counts.z > 1u ? 2u : counts.y > 1u ? 1u : counts.w > 1u ? 3u : 0u;
    if (inner.x > 0u) spine = sound.x || counts.z == 0u ? 0u : 2u;
    if (inner.y > 0u) spine = sound.y || counts.w == 0u ? 1u : 3u;
    uvec4 after = (uvec4(0u, 1u, 2u, 3u) - spine) & 3u, own = uvec4(equal(after, uvec4(0u)));
    uint start = sum(own * corners), between = sum(own * counts) - 1u;
    // With no vertex between its corners, its first corner takes all but the last side.
    bvec4 before = equal(after, uvec4(counts.w == 0u && between == 0u ? 2u : 3u));
    lengths = mix(1u - own, uvec4(max(between, 1u)), equal(after, uvec4(2u)));
    lengths = mix(lengths, uvec4(min(between, 1u)), before);
    firsts = mix(uvec4(start + between), uvec4(start + 1u), before);
    strides = uvec4(-1);
    return true;
}
