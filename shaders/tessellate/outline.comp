// Lists the segments of free curves, and of the faces' outlines if the job asks for them.

#include "common.glsl"
#include "plain.glsl"

layout(local_size_x = GROUP_SIZE) in;

void outline(Block block, uint index, Plan plan) {
    uint address = cell_address(block, index);
    uvec4 start = unquad(starts[index]), counts = sides_of(plan), firsts, strides;
    rim_layout(plan, start.x, firsts, strides);
    bool plain = field(plan.kind, KIND_CLASS, 2) == CLASS_PLAIN;
    uvec4 fields = words(address + PLAIN_FIELDS);
    uint links = plain ? 4u : words(address + CELL_INFO).w, next = start.z;
    for (uint i = 0u; i < links; i++) {
        if (!plain) {
            uvec4 link = words(address + CELL_LINKS + 2u * i);
            fields.x = link.z;
            counts.x = segments_of(instances[block.instance].first_edge + link.x, totals.scale);
            firsts.y = i + 1u == links ? start.x : firsts.x + counts.x;
        }
        for (uint k = 0u; k < counts.x * field(fields.x, LINK_OUTLINE, 1); k++) {
            uint from = firsts.x + k * strides.x;
            lines[next++] = uvec2(from, k + 1u == counts.x ? firsts.y : from + strides.x);
        }
        counts = counts.yzwx;
        firsts = firsts.yzwx;
        strides = strides.yzwx;
        fields = fields.yzwx;
    }
}

void main() {
    if (invocation() >= job.blocks * BLOCK_SLOTS) return;
    Block block = load_block(invocation() / BLOCK_SLOTS);
    uvec2 range = batch_of(block);
    uint index = range.x + invocation() % BLOCK_SLOTS;
    if (index >= range.y) return;
    Plan plan = load_plan(index);
    if (plan.kind >> 16 != 0u) outline(block, index, plan);
}
