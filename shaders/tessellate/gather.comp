// Completes each plan with its edges' counts, and adds up what each block asks for, in floats
// because the sum may pass 2^32: inner vertices, rim vertices besides corners, visible slots
// and capped slots.

#include "allocate.glsl"

layout(local_size_x = GROUP_SIZE) in;

void main() {
    uint block = invocation();
    if (block >= block_count()) return;
    uvec2 range = slots_of(block);
    vec4 demand = vec4(0.0);
    for (uint index = range.x; index < range.y; index++) {
        Plan plan = Plan(plans[index].x, uvec2(0u), 0u);
        if (plan.steps == 0u) continue;
        Slot slot = load_slot(index);
        uvec4 edges = words((slot.address & ~GENERAL_BIT) + PATCH_EDGES) + instances[slot.instance].first_edge;
        uvec4 sides = uvec4(edge_steps[edges.x], edge_steps[edges.y], edge_steps[edges.z], edge_steps[edges.w]);
        uvec2 steps = steps_of(plan);
        plans[index] = packed(make_plan(plan.steps & GENERAL_BIT, steps, sides));
        bool capped = any(equal(sides, uvec4(MAX_STEPS)));
        demand += vec4((steps.x - 1u) * (steps.y - 1u), sum(sides) - 4u, 1.0, capped);
    }
    sums[block] = floatBitsToUint(demand);
}
