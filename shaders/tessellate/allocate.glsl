// What the allocating passes share. Each invocation walks one block of slots in order, so the
// mesh comes out the same on every run, whatever the subgroup size.

#include "common.glsl"

const uint SCAN_SIZE = 128u;

uint block_count() {
    return divide_up(job.end_slot - job.first_slot, BLOCK_SLOTS);
}

// The first and the end slot of a block. Empty past the last block.
uvec2 slots_of(uint block) {
    return min(job.first_slot + uvec2(block, block + 1u) * BLOCK_SLOTS, job.end_slot);
}

// The blocks that this invocation of a lone group handles.
uvec2 run_of_blocks() {
    uint run = divide_up(block_count(), SCAN_SIZE);
    return min((gl_LocalInvocationIndex + uvec2(0u, 1u)) * run, block_count());
}

// Both sides of an edge map its count alike, and a side keeps at least its patch's steps.
Plan coarsened(Plan plan, float scale) {
    if (plan.steps == 0u) return plan;
    uvec2 steps = 1u + uvec2(vec2(steps_of(plan) - 1u) * scale);
    uvec4 sides = 1u + uvec4(vec4(sides_of(plan) - 1u) * scale);
    return make_plan(plan.steps & GENERAL_BIT, steps, sides);
}

// Vertices, triangles, bicubic pieces and general pieces.
uvec4 size_of(Plan plan) {
    uvec2 steps = steps_of(plan);
    uint inner = (steps.x - 1u) * (steps.y - 1u), rim = sum(sides_of(plan));
    uint count = 2u * inner + rim - 2u;
    uvec2 shares = (plan.steps & GENERAL_BIT) == 0u
        ? uvec2(divide_up(count, CUBIC_PIECE_TRIANGLES), 0u)
        : uvec2(0u, divide_up(count, GENERAL_PIECE_TRIANGLES));
    return plan.steps == 0u ? uvec4(0u) : uvec4(inner + rim, count, shares);
}
