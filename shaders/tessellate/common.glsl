// The resources of every pass. Structs are moved as whole vectors, because lavapipe pays for each
// load and store instruction, not for each byte.

#include "layout.glsl"

// Whether this pipeline handles the patches that are not bicubic.
layout(constant_id = 0) const bool GENERAL = false;
// Invocations that share one piece.
layout(constant_id = 1) const uint LANES = 1u;

layout(push_constant, scalar) uniform Push { Job job; };
layout(binding = BIND_HEAP) uniform utextureBuffer heap;
layout(binding = BIND_INSTANCES, scalar) readonly buffer Instances { Instance instances[]; };
layout(binding = BIND_SLOTS, scalar) readonly buffer Slots { uvec2 slots[]; };
layout(binding = BIND_EDGES, scalar) buffer Edges { uint edge_steps[]; };
layout(binding = BIND_PLANS, scalar) buffer Plans { uvec4 plans[]; };
layout(binding = BIND_SUMS, scalar) buffer Sums { uvec4 sums[]; };
layout(binding = BIND_TOTALS, scalar) buffer TotalsBlock { Totals totals; };
layout(binding = BIND_PIECES, scalar) buffer Pieces { uvec4 pieces[]; };
layout(binding = BIND_VERTICES, scalar) writeonly buffer Vertices { uvec4 vertices[]; };
layout(binding = BIND_TRIANGLES, scalar) writeonly buffer Triangles { uvec3 triangles[]; };
layout(binding = BIND_DRAWS, scalar) writeonly buffer Draws { Draw draws[]; };

// Large dispatches are spread over x and y.
uint invocation() {
    uint group = gl_WorkGroupID.y * gl_NumWorkGroups.x + gl_WorkGroupID.x;
    return group * GROUP_SIZE + gl_LocalInvocationIndex;
}

uint divide_up(uint a, uint b) {
    return (a + b - 1u) / b;
}

uvec4 words(uint address) {
    return texelFetch(heap, int(address));
}

vec4 floats(uint address) {
    return uintBitsToFloat(words(address));
}

Slot load_slot(uint index) {
    uvec2 slot = slots[index];
    return Slot(slot.x, slot.y);
}

Plan load_plan(uint index) {
    uvec4 plan = plans[index];
    return Plan(plan.x, plan.yz, plan.w);
}

uvec4 packed(Plan plan) {
    return uvec4(plan.steps, plan.sides, plan.first_triangle);
}

uvec2 steps_of(Plan plan) {
    return uvec2(plan.steps, (plan.steps & ~GENERAL_BIT) >> 16) & 0xffffu;
}

uvec4 sides_of(Plan plan) {
    return uvec4(plan.sides, plan.sides >> 16) & 0xffffu;
}

Plan make_plan(uint general_bit, uvec2 steps, uvec4 sides) {
    return Plan(general_bit | steps.x | steps.y << 16, sides.xy | sides.zw << 16, 0u);
}

uint sum(uvec4 v) {
    return v.x + v.y + v.z + v.w;
}
