// What the allocating passes share. Each invocation walks one block of slots in order, so the
// mesh comes out the same on every run, whatever the subgroup size.

#include "common.glsl"

const uint SCAN_SIZE = 128u;

// The blocks that this invocation of a lone group handles.
uvec2 run_of_blocks() {
    uint run = divide_up(job.blocks, SCAN_SIZE);
    return min((gl_LocalInvocationIndex + uvec2(0u, 1u)) * run, job.blocks);
}

// Vertices, written triangles, lines and pieces.
uvec4 size_of(Plan plan) {
    uint inner = inner_of(plan).x * inner_of(plan).y, rim = sum(sides_of(plan));
    uint count = ((inner + rim - 1u) >> field(plan.kind, KIND_PIECE_SHIFT, 4)) + 1u;
    uint written = 2u * inner + rim - 2u - (is_patterned(plan, count) ? grid_triangles(plan) : 0u);
    return plan.steps == 0u ? uvec4(0u) : uvec4(inner + rim, flag(plan.kind, KIND_WIRE) ? 0u : written, plan.kind >> 16, count);
}

const uint NO_BUCKET = ~0u;

// Of a count: about two and a half times its logarithm, from the bits of its float.
uvec2 levels_of(uvec2 counts) {
    return ((floatBitsToUint(vec2(counts)) - floatBitsToUint(1.0) >> 16) * 5u + 32u) >> 8;
}

uint bucket_of(Plan plan) {
    uvec2 level = min(levels_of(steps_of(plan)), LEVELS - 1u);
    bool grid = option(JOB_GRIDS) && flag(plan.kind, KIND_REGULAR) && flag(plan.kind, KIND_SMOOTH);
    uint list = grid ? LIST_GRIDS + field(plan.kind, KIND_POLYNOMIAL, 1) : field(plan.kind, KIND_CLASS, 2);
    return plan.steps == 0u ? NO_BUCKET : list * LIST_BUCKETS + level.x * LEVELS.y + level.y;
}
